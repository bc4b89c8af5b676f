(* Genet and Salmon, Section 6. The recursive call should be on [tl ls]. *)
let hd = function x :: _ -> x
let tl = function _ :: r -> r

let rec delete e ls =
  if ls = [] then [] else if hd ls = e then tl ls else hd ls :: delete e ls
