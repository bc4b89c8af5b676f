(* Propositional formulas, their truth tables and negation normal form. *)

type formula =
  | Var of string
  | Not of formula
  | And of formula * formula
  | Or of formula * formula

let ( ==> ) a b = Or (Not a, b)

let rec eval env = function
  | Var x -> List.assoc x env
  | Not f -> not (eval env f)
  | And (f, g) -> eval env f && eval env g
  | Or (f, g) -> eval env f || eval env g

let rec vars = function
  | Var x -> [ x ]
  | Not f -> vars f
  | And (f, g) | Or (f, g) -> List.sort_uniq compare (vars f @ vars g)

let rec assignments = function
  | [] -> [ [] ]
  | x :: xs -> List.concat_map (fun env -> [ (x, true) :: env; (x, false) :: env ]) (assignments xs)

let table f = List.map (fun env -> (env, eval env f)) (assignments (vars f))
let tautology f = List.for_all snd (table f)

let rec nnf = function
  | Not (Not f) -> nnf f
  | Not (And (f, g)) -> Or (nnf (Not f), nnf (Not g))
  | Not (Or (f, g)) -> And (nnf (Not f), nnf (Not g))
  | And (f, g) -> And (nnf f, nnf g)
  | Or (f, g) -> Or (nnf f, nnf g)
  | (Var _ | Not (Var _)) as literal -> literal

let p, q = (Var "p", Var "q")

(* Try:
   table (p ==> q)
   tautology (((p ==> q) ==> p) ==> p)
   nnf (Not (And (p, p ==> q)))
   eval [("p", true)] (Or (p, q)), eval [("p", false)] (And (p, q))
   eval [] p
*)
