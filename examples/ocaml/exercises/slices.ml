(* Cutting, rotating and flattening lists. *)

type 'a nested = Item of 'a | Group of 'a nested list

let rec flatten = function
  | Item x -> [ x ]
  | Group parts -> List.concat (List.map flatten parts)

let rec split_at n l =
  match n, l with
  | 0, _ | _, [] -> [], l
  | n, x :: xs ->
    let front, back = split_at (n - 1) xs in
    x :: front, back

let slice ~from ~upto l = fst (split_at (upto - from + 1) (snd (split_at from l)))

let rotate l n =
  let len = List.length l in
  let a, b = split_at (((n mod len) + len) mod len) l in
  b @ a

let rec range ?(step = 1) a b = if a > b then [] else a :: range ~step (a + step) b
let rec chunks n = function [] -> [] | l -> let c, rest = split_at n l in c :: chunks n rest

(* Try:
   flatten (Group [Item 1; Group [Item 2; Group []; Item 3]])
   slice ~upto:4 ~from:2 (range 0 9)
   rotate (range 1 6) (-2)
   rotate (range 1 0) 1
   chunks 3 (range ~step:5 (-10) 22)
*)
