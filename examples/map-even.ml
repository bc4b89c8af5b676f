(* Genet and Salmon, Section 6. [odd] counts up where it should count down. *)
let rec map f ls = match ls with [] -> [] | e :: r -> f e :: map f r
let rec length ls = match ls with [] -> 0 | _ :: r -> 1 + length r

let rec even x = match x with 0 -> true | _ -> odd (x - 1)
and odd x = match x with 0 -> false | _ -> even (x + 1)
