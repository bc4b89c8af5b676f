(* Genet and Salmon, Section 1.1. *)
type t = A | B

let rec delete x ls =
  match ls with
  | [] -> []
  | h :: t -> if h = x then delete x t else h :: delete x t

(* The first version, which stops at the first occurrence. *)
let rec bugged x ls =
  match ls with
  | [] -> []
  | h :: t -> if h = x then t else h :: bugged x t
