(* First-order unification, with errors as results. *)

type term = V of string | F of string * term list
type error = Clash of string * string | Occurs of string

let ( >>= ) = Result.bind
let rec occurs x = function V y -> x = y | F (_, args) -> List.exists (occurs x) args

let rec apply s = function
  | V x as t -> Option.fold (List.assoc_opt x s) ~none:t ~some:(apply s)
  | F (f, args) -> F (f, List.map (apply s) args)

let rec unify s (a, b) =
  match (apply s a, apply s b) with
  | V x, V y when x = y -> Ok s
  | V x, t | t, V x -> if occurs x t then Error (Occurs x) else Ok ((x, t) :: s)
  | F (f, xs), F (g, ys) when f = g && List.compare_lengths xs ys = 0 ->
    List.fold_left (fun so_far pair -> so_far >>= fun s -> unify s pair) (Ok s) (List.combine xs ys)
  | F (f, _), F (g, _) -> Error (Clash (f, g))

let a = F ("a", []) and f x y = F ("f", [ x; y ])

(* Try:
   unify [] (f (V "x") a, f (V "y") (V "x"))
   unify [] (V "x", f a (V "x"))
   unify [] (f a a, f a (f a a))
*)
