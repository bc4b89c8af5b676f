(* Infinite lists, made lazily. *)

type 'a stream = Cons of 'a * 'a stream Lazy.t

let rec from n = Cons (n, lazy (from (n + 1)))
let rec take n (Cons (x, rest)) = if n = 0 then [] else x :: take (n - 1) (Lazy.force rest)
let rec map f (Cons (x, rest)) = Cons (f x, lazy (map f (Lazy.force rest)))

let rec filter p (Cons (x, lazy rest)) =
  if p x then Cons (x, lazy (filter p rest)) else filter p rest

let rec sieve (Cons (p, rest)) =
  Cons (p, lazy (sieve (filter (fun n -> n mod p <> 0) (Lazy.force rest))))

let rec unfold f seed = let x, seed = f seed in Cons (x, lazy (unfold f seed))
let fibs = unfold (fun (a, b) -> (a, (b, a + b))) (0, 1)

(* Try:
   take 5 (map (fun n -> n * n) (from (-2)))
   take 6 (sieve (from 2))
   take 12 fibs
   take 5 (map (fun n -> 6 / n) (from (-3)))
   from 0
*)
