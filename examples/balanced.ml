(* Insertion into a search tree, an AVL tree and a red-black tree, with what each must keep. *)

module Search = struct
  type t = Leaf | Node of t * int * t

  let rec insert x = function
    | Leaf -> Node (Leaf, x, Leaf)
    | Node (l, y, r) as t ->
      if x < y then Node (insert x l, y, r) else if x > y then Node (l, y, insert x r) else t

  let rec mem x = function
    | Leaf -> false
    | Node (l, y, r) -> x = y || mem x (if x < y then l else r)

  let rec below x = function Leaf -> true | Node (l, y, r) -> y < x && below x l && below x r
  let rec above x = function Leaf -> true | Node (l, y, r) -> y > x && above x l && above x r

  let rec ordered = function
    | Leaf -> true
    | Node (l, y, r) -> below y l && above y r && ordered l && ordered r
end

module Avl = struct
  type t = Leaf | Node of t * int * t

  let rec height = function Leaf -> 0 | Node (l, _, r) -> 1 + max (height l) (height r)

  let rec balanced = function
    | Leaf -> true
    | Node (l, _, r) -> abs (height l - height r) <= 1 && balanced l && balanced r

  let balance l x r =
    if height l > height r + 1 then
      match l with
      | Node (a, y, b) when height a >= height b -> Node (a, y, Node (b, x, r))
      | Node (a, y, Node (b, z, c)) -> Node (Node (a, y, b), z, Node (c, x, r))
      | _ -> assert false
    else if height r > height l + 1 then
      match r with
      | Node (a, y, b) when height b >= height a -> Node (Node (l, x, a), y, b)
      | Node (Node (a, z, b), y, c) -> Node (Node (l, x, a), z, Node (b, y, c))
      | _ -> assert false
    else Node (l, x, r)

  let rec insert x = function
    | Leaf -> Node (Leaf, x, Leaf)
    | Node (l, y, r) as t ->
      if x < y then balance (insert x l) y r else if x > y then balance l y (insert x r) else t
end

module Red_black = struct
  type colour = Red | Black
  type t = Leaf | Node of colour * t * int * t

  let rec black_height = function
    | Leaf -> 0
    | Node (Red, l, _, _) -> black_height l
    | Node (Black, l, _, _) -> 1 + black_height l

  let rec even = function
    | Leaf -> true
    | Node (_, l, _, r) -> black_height l = black_height r && even l && even r

  let balance = function
    | Black, Node (Red, Node (Red, a, x, b), y, c), z, d
    | Black, Node (Red, a, x, Node (Red, b, y, c)), z, d
    | Black, a, x, Node (Red, Node (Red, b, y, c), z, d)
    | Black, a, x, Node (Red, b, y, Node (Red, c, z, d)) ->
      Node (Red, Node (Black, a, x, b), y, Node (Black, c, z, d))
    | colour, l, x, r -> Node (colour, l, x, r)

  let rec add x = function
    | Leaf -> Node (Red, Leaf, x, Leaf)
    | Node (colour, l, y, r) as t ->
      if x < y then balance (colour, add x l, y, r)
      else if x > y then balance (colour, l, y, add x r)
      else t

  let insert x t = match add x t with Node (_, l, y, r) -> Node (Black, l, y, r) | Leaf -> Leaf
end
