(* Counting words, and Caesar's cipher. *)

let words text = String.split_on_char ' ' text |> List.filter (( <> ) "") |> List.map String.lowercase_ascii

let rec bump w = function
  | [] -> [ (w, 1) ]
  | (v, n) :: rest -> if v = w then (v, n + 1) :: rest else (v, n) :: bump w rest

let frequencies text =
  List.fold_left (fun table w -> bump w table) [] (words text)
  |> List.stable_sort (fun (_, a) (_, b) -> compare b a)

let shift k c =
  let from base = Char.(chr (code base + (code c - code base + k + 26) mod 26)) in
  match c with 'a' .. 'z' -> from 'a' | 'A' .. 'Z' -> from 'A' | _ -> c

let caesar k = String.map (shift k)
let explode s = List.init (String.length s) (String.get s)
let anagrams a b = List.sort Char.compare (explode a) = List.sort Char.compare (explode b)

(* Try:
   frequencies "To be or  not to be"
   caesar 3 "Hello, \"World\"!\n"
   caesar (-3) (caesar 3 "xyz")
   anagrams "listen" "silent"
*)
