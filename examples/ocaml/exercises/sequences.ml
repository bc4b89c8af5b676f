(* Factorials, Fibonacci, Collatz, Ackermann and Pascal. *)

let rec fact n = if n <= 1 then 1 else n * fact (n - 1);;

let fib n =
  let rec loop a b i = if i = n then a else loop b (a + b) (i + 1) in
  loop 0 1 0;;

let rec collatz = function
  | 1 -> [1]
  | n -> n :: collatz (if n mod 2 == 0 then n / 2 else 3 * n + 1);;

let rec ack m n = match m, n with
  | 0, n -> n + 1
  | m, 0 -> ack (m - 1) 1
  | m, n -> ack (m - 1) (ack m (n - 1));;

let rec iterate n f x = if n = 0 then x else iterate (pred n) f (f x);;

let pascal n = iterate n (fun row -> List.map2 (+) (0 :: row) (row @ [0])) [1];;

(* Try:
   fact 20
   fib 80
   collatz 7
   ack 2 3
   pascal 10
*)
