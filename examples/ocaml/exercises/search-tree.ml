(* Binary search trees. *)

type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree

let rec insert x = function
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (l, v, r) as t ->
    if x < v then Node (insert x l, v, r)
    else if x > v then Node (l, v, insert x r)
    else t

let rec mem x = function
  | Leaf -> false
  | Node (l, v, r) -> x = v || mem x (if x < v then l else r)

let rec minimum = function
  | Leaf -> raise Not_found
  | Node (Leaf, v, _) -> v
  | Node (l, _, _) -> minimum l

let rec remove x = function
  | Leaf -> Leaf
  | Node (l, v, r) when x < v -> Node (remove x l, v, r)
  | Node (l, v, r) when x > v -> Node (l, v, remove x r)
  | Node (Leaf, _, t) | Node (t, _, Leaf) -> t
  | Node (l, _, r) -> let m = minimum r in Node (l, m, remove m r)

let of_list l = List.fold_left (Fun.flip insert) Leaf l

(* Try:
   of_list [3; 1; 4; 1; 5]
   remove 3 (of_list [3; 1; 5; 4])
   mem "b" (of_list ["c"; "a"; "b"])
   minimum (remove 1 (of_list [1]))
*)
