(* McCarthy's function, and a simplifier of expressions in one variable. *)

let rec mccarthy n = if n > 100 then n - 10 else mccarthy (mccarthy (n + 11))

type expr = Num of int | Var | Neg of expr | Add of expr * expr | Mul of expr * expr

let rec eval x = function
  | Num n -> n
  | Var -> x
  | Neg a -> - (eval x a)
  | Add (a, b) -> eval x a + eval x b
  | Mul (a, b) -> eval x a * eval x b

let rec simplify = function
  | Neg a -> (match simplify a with Num n -> Num (-n) | Neg b -> b | b -> Neg b)
  | Add (a, b) ->
    (match simplify a, simplify b with
     | Num 0, c | c, Num 0 -> c
     | Num m, Num n -> Num (m + n)
     | c, d -> Add (c, d))
  | Mul (a, b) ->
    (match simplify a, simplify b with
     | Num 0, _ | _, Num 0 -> Num 0
     | Num 1, c | c, Num 1 -> c
     | Num m, Num n -> Num (m * n)
     | c, d -> Mul (c, d))
  | other -> other
