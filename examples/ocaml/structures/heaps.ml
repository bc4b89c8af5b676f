(* Leftist, skew and pairing heaps behind one signature, and heap sort with any of them. *)

module type ORDERED = sig
  type t

  val compare : t -> t -> int
end

module type HEAP = sig
  type item
  type t

  val empty : t
  val insert : item -> t -> t

  (* The least item, and the others. *)
  val pop : t -> (item * t) option
end

module Leftist (Item : ORDERED) : HEAP with type item = Item.t = struct
  type item = Item.t

  (* The rank is the length of the rightmost path, which is the shortest. *)
  type t = Leaf | Node of int * item * t * t

  let empty = Leaf
  let rank = function Leaf -> 0 | Node (r, _, _, _) -> r
  let node x a b = if rank a >= rank b then Node (rank b + 1, x, a, b) else Node (rank a + 1, x, b, a)

  let rec merge h1 h2 =
    match (h1, h2) with
    | Leaf, h | h, Leaf -> h
    | Node (_, x, a1, b1), Node (_, y, a2, b2) ->
        if Item.compare x y <= 0 then node x a1 (merge b1 h2) else node y a2 (merge h1 b2)

  let insert x h = merge (Node (1, x, Leaf, Leaf)) h
  let pop = function Leaf -> None | Node (_, x, a, b) -> Some (x, merge a b)
end

module Skew (Item : ORDERED) : HEAP with type item = Item.t = struct
  type item = Item.t
  type t = Leaf | Node of t * item * t

  let empty = Leaf

  let rec merge h1 h2 =
    match (h1, h2) with
    | Leaf, h | h, Leaf -> h
    | Node (l1, x, r1), Node (l2, y, r2) ->
        if Item.compare x y <= 0 then Node (merge r1 h2, x, l1) else Node (merge r2 h1, y, l2)

  let insert x h = merge (Node (Leaf, x, Leaf)) h
  let pop = function Leaf -> None | Node (l, x, r) -> Some (x, merge l r)
end

module Pairing (Item : ORDERED) : HEAP with type item = Item.t = struct
  type item = Item.t
  type t = Empty | Tree of item * t list

  let empty = Empty

  let merge h1 h2 =
    match (h1, h2) with
    | Empty, h | h, Empty -> h
    | Tree (x, hs1), Tree (y, hs2) ->
        if Item.compare x y <= 0 then Tree (x, h2 :: hs1) else Tree (y, h1 :: hs2)

  let rec merge_pairs = function
    | [] -> Empty
    | [ h ] -> h
    | h1 :: h2 :: hs -> merge (merge h1 h2) (merge_pairs hs)

  let insert x h = merge (Tree (x, [])) h
  let pop = function Empty -> None | Tree (x, hs) -> Some (x, merge_pairs hs)
end

module Sort (H : HEAP) = struct
  let rec drain h = match H.pop h with None -> [] | Some (x, rest) -> x :: drain rest
  let sort items = drain (List.fold_right H.insert items H.empty)
end

type priority = Low | Medium | High

module Priority = struct
  type t = priority

  let compare = compare
end

module By_leftist = Sort (Leftist (Priority))
module By_skew = Sort (Skew (Priority))
module By_pairing = Sort (Pairing (Priority))

let rec sorted = function
  | a :: (b :: _ as rest) -> a <= b && sorted rest
  | _ -> true
