(* Integers as data. The translation takes [t] for [int], and these functions for its primitives.
   Digits come lowest first, so 6 is [Plus (Even (Odd One))], and each number has one form. *)
module Binary = struct
  type positive = One | Even of positive | Odd of positive
  type t = Zero | Plus of positive | Minus of positive
  type order = Less | Same | Greater

  let negate = function Zero -> Zero | Plus p -> Minus p | Minus p -> Plus p

  let rec next = function One -> Even One | Even p -> Odd p | Odd p -> Even (next p)

  let rec sum p q =
    match p, q with
    | One, q -> next q
    | p, One -> next p
    | Even p, Even q -> Even (sum p q)
    | Even p, Odd q | Odd p, Even q -> Odd (sum p q)
    | Odd p, Odd q -> Even (next (sum p q))

  (* 2p - 1 *)
  let rec below_double = function
    | One -> One
    | Even p -> Odd (below_double p)
    | Odd p -> Odd (Even p)

  let double = function Zero -> Zero | Plus p -> Plus (Even p) | Minus p -> Minus (Even p)

  (* 2n + 1 *)
  let above_double = function
    | Zero -> Plus One
    | Plus p -> Plus (Odd p)
    | Minus p -> Minus (below_double p)

  let rec difference p q =
    match p, q with
    | One, One -> Zero
    | Even p, One -> Plus (below_double p)
    | Odd p, One -> Plus (Even p)
    | One, Even q -> Minus (below_double q)
    | One, Odd q -> Minus (Even q)
    | Even p, Even q | Odd p, Odd q -> double (difference p q)
    | Odd p, Even q -> above_double (difference p q)
    | Even p, Odd q -> negate (above_double (difference q p))

  let add a b =
    match a, b with
    | Zero, n | n, Zero -> n
    | Plus p, Plus q -> Plus (sum p q)
    | Plus p, Minus q | Minus q, Plus p -> difference p q
    | Minus p, Minus q -> Minus (sum p q)

  let subtract a b = add a (negate b)

  let rec product p q =
    match p with
    | One -> q
    | Even p -> Even (product p q)
    | Odd p -> sum q (Even (product p q))

  let multiply a b =
    match a, b with
    | Zero, _ | _, Zero -> Zero
    | Plus p, Plus q | Minus p, Minus q -> Plus (product p q)
    | Plus p, Minus q | Minus p, Plus q -> Minus (product p q)

  (* One step of long division, where [rest] is below 2q. *)
  let reduce quotient rest q =
    match add rest (Minus q) with
    | Minus _ -> (double quotient, rest)
    | less -> (above_double quotient, less)

  let rec division p q =
    match p with
    | One -> reduce Zero (Plus One) q
    | Even p -> (match division p q with (quotient, rest) -> reduce quotient (double rest) q)
    | Odd p -> (match division p q with (quotient, rest) -> reduce quotient (above_double rest) q)

  (* Halving and parity need no long division, which keeps them easy to reason about. *)
  let half = function One -> Zero | Even p | Odd p -> Plus p
  let parity = function Even _ -> Zero | One | Odd _ -> Plus One

  let whole p q = match q with Even One -> half p | _ -> (match division p q with (n, _) -> n)
  let left p q = match q with Even One -> parity p | _ -> (match division p q with (_, n) -> n)

  (* These two are for a divisor that is known not to be zero. *)
  let quotient a b =
    match a, b with
    | Zero, _ | _, Zero -> Zero
    | Plus p, Plus q | Minus p, Minus q -> whole p q
    | Plus p, Minus q | Minus p, Plus q -> negate (whole p q)

  let remainder a b =
    match a, b with
    | Zero, _ | _, Zero -> Zero
    | Plus p, (Plus q | Minus q) -> left p q
    | Minus p, (Plus q | Minus q) -> negate (left p q)

  let divide a b = match b with Zero -> raise Division_by_zero | _ -> quotient a b
  let modulo a b = match b with Zero -> raise Division_by_zero | _ -> remainder a b

  (* [lower] is the order of the digits that have been passed. *)
  let rec digits p q lower =
    match p, q with
    | One, One -> lower
    | One, _ -> Less
    | _, One -> Greater
    | Even p, Even q | Odd p, Odd q -> digits p q lower
    | Even p, Odd q -> digits p q Less
    | Odd p, Even q -> digits p q Greater

  let compare a b =
    match a, b with
    | Zero, Zero -> Same
    | Plus p, Plus q | Minus q, Minus p -> digits p q Same
    | Minus _, _ | _, Plus _ -> Less
    | Plus _, _ | _, Minus _ -> Greater

  let sign = function Less -> Minus One | Same -> Zero | Greater -> Plus One
  let is_less = function Less -> true | Same | Greater -> false
  let is_at_most = function Less | Same -> true | Greater -> false
  let is_greater = function Greater -> true | Less | Same -> false
  let is_at_least = function Greater | Same -> true | Less -> false
  let is_false = function true -> false | false -> true
end
