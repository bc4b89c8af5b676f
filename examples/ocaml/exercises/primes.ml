(* Primes, factors and Goldbach's conjecture. *)

let is_prime n =
  let rec no_divisor d = d * d > n || (n mod d <> 0 && no_divisor (d + 1)) in
  n > 1 && no_divisor 2

let rec ( -- ) a b = if a > b then [] else a :: (a + 1 -- b)
let rec sieve = function [] -> [] | p :: rest -> p :: sieve (List.filter (fun n -> n mod p > 0) rest)

let factors n =
  let rec aux d n =
    if n = 1 then [] else if n mod d = 0 then d :: aux d (n / d) else aux (d + 1) n
  in
  assert (n > 0);
  aux 2 n

let goldbach n =
  let p = List.find (fun p -> is_prime p && is_prime (n - p)) (2 -- n) in
  (p, n - p)

(* Try:
   sieve (2 -- 60)
   is_prime 7919
   factors 360360
   factors 0
   goldbach 98
   goldbach 11
*)
