(* Genet and Salmon, Section 1.2. It ends under call by need, and never in OCaml. *)
let rec sumList x y = (x + y) :: sumList (x + y) (y + 1)
let rec nth i (x :: ls) = if i <= 0 then x else nth (i - 1) ls
let sum x = nth x (sumList 0 0)
