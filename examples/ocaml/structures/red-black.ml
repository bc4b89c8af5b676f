(* Sets as red-black trees, with Okasaki's insertion. *)

module type ORDERED = sig
  type t

  val compare : t -> t -> int
end

module type SET = sig
  type item
  type t

  val empty : t
  val mem : item -> t -> bool
  val add : item -> t -> t

  (* The root is black, and no red node has a red child. *)
  val well_coloured : t -> bool
end

module Red_black (Item : ORDERED) : SET with type item = Item.t = struct
  type item = Item.t
  type colour = Red | Black
  type t = Leaf | Node of colour * t * item * t

  let empty = Leaf

  let rec mem x = function
    | Leaf -> false
    | Node (_, left, y, right) ->
        let order = Item.compare x y in
        order = 0 || mem x (if order < 0 then left else right)

  let balance = function
    | Black, Node (Red, Node (Red, a, x, b), y, c), z, d
    | Black, Node (Red, a, x, Node (Red, b, y, c)), z, d
    | Black, a, x, Node (Red, Node (Red, b, y, c), z, d)
    | Black, a, x, Node (Red, b, y, Node (Red, c, z, d)) ->
        Node (Red, Node (Black, a, x, b), y, Node (Black, c, z, d))
    | colour, left, x, right -> Node (colour, left, x, right)

  let add x set =
    let rec insert = function
      | Leaf -> Node (Red, Leaf, x, Leaf)
      | Node (colour, left, y, right) as node ->
          let order = Item.compare x y in
          if order < 0 then balance (colour, insert left, y, right)
          else if order > 0 then balance (colour, left, y, insert right)
          else node
    in
    match insert set with
    | Node (_, left, y, right) -> Node (Black, left, y, right)
    | Leaf -> assert false

  let is_red = function Node (Red, _, _, _) -> true | _ -> false

  let rec no_red_pair = function
    | Leaf -> true
    | Node (Red, left, _, right) when is_red left || is_red right -> false
    | Node (_, left, _, right) -> no_red_pair left && no_red_pair right

  let well_coloured set = (not (is_red set)) && no_red_pair set
end

module Ints = Red_black (Int)

let of_list items = List.fold_right Ints.add items Ints.empty
