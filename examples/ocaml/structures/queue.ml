(* A queue of two lists. Items join the back, which is reversed when the front runs out. *)

module type ITEM = sig
  type t
end

module type QUEUE = sig
  type item
  type t

  exception Empty

  val empty : t
  val is_empty : t -> bool
  val push : t -> item -> t
  val pop : t -> item * t
end

module Batched (Item : ITEM) : QUEUE with type item = Item.t = struct
  type item = Item.t

  (* The front is empty only if the back is too. *)
  type t = { front : item list; back : item list }

  exception Empty

  let empty = { front = []; back = [] }
  let is_empty q = q.front = []

  let refill = function
    | { front = []; back } -> { front = List.rev back; back = [] }
    | q -> q

  let push q x = refill { q with back = x :: q.back }

  let pop q =
    match q.front with
    | [] -> raise Empty
    | x :: front -> (x, refill { q with front })
end

module Q = Batched (Bool)

let rec drain q =
  if Q.is_empty q then []
  else
    let x, rest = Q.pop q in
    x :: drain rest

let through items = drain (List.fold_left Q.push Q.empty items)

let rec sorted = function
  | a :: (b :: _ as rest) -> a <= b && sorted rest
  | _ -> true
