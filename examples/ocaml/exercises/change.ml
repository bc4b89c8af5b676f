(* Making change, and the towers of Hanoi. *)

exception Impossible

let rec change coins amount =
  match coins with
  | _ when amount = 0 -> []
  | [] -> raise Impossible
  | c :: smaller when c > amount -> change smaller amount
  | c :: smaller -> (try c :: change coins (amount - c) with Impossible -> change smaller amount)

let rec ways coins amount =
  if amount = 0 then 1
  else if amount < 0 || coins = [] then 0
  else ways (List.tl coins) amount + ways coins (amount - List.hd coins)

type peg = Left | Middle | Right

let rec hanoi n ~src ~dst ~via =
  if n = 0 then []
  else hanoi (n - 1) ~src ~dst:via ~via:dst @ (src, dst) :: hanoi (n - 1) ~src:via ~dst ~via:src

(* Try:
   change [5; 2] 16
   change [5; 2] 3
   ways [10; 5; 2; 1] 20
   hanoi 3 ~src:Left ~via:Middle ~dst:Right
*)
