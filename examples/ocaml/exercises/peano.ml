(* Numbers as successors, and as functions. *)

type nat = Z | S of nat

let rec add m n = match m with Z -> n | S m' -> S (add m' n)
let rec mul m n = match m with Z -> Z | S m' -> add n (mul m' n)
let rec even = function Z -> true | S n -> odd n
and odd = function Z -> false | S n -> even n
let predecessor (S n) = n

let zero _ x = x
let next n f x = f (n f x)
let plus m n f x = m f (n f x)
let times m n f = m (n f)
let two f = next (next zero) f
let to_int n = n succ 0
let to_nat n = n (fun k -> S k) Z

(* Try:
   mul (S (S Z)) (S (S (S Z)))
   even (to_nat (plus two two))
   to_int (times (next two) (plus two two))
   to_int (two two)
   predecessor Z
*)
