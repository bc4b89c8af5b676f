(* AVL trees, with inline records. *)

type 'a t = Nil | Node of { left : 'a t; key : 'a; right : 'a t; height : int }

let height = function Nil -> 0 | Node { height; _ } -> height
let node left key right = Node { left; key; right; height = 1 + max (height left) (height right) }
let slope = function Nil -> 0 | Node n -> height n.left - height n.right

let rotate_right = function
  | Node { left = Node l; key; right; _ } -> node l.left l.key (node l.right key right)
  | _ -> invalid_arg "rotate_right"

let rotate_left = function
  | Node { left; key; right = Node r; _ } -> node (node left key r.left) r.key r.right
  | _ -> invalid_arg "rotate_left"

let balance l k r =
  match height l - height r with
  | 2 -> rotate_right (node (if slope l < 0 then rotate_left l else l) k r)
  | -2 -> rotate_left (node l k (if slope r > 0 then rotate_right r else r))
  | _ -> node l k r

let rec add x = function
  | Nil -> node Nil x Nil
  | Node { left; key; right; _ } as t ->
    let c = compare x key in
    if c = 0 then t else if c < 0 then balance (add x left) key right else balance left key (add x right)

let of_list l = List.fold_right add l Nil

(* Try:
   of_list [1; 3; 2]
   height (of_list (List.init 40 Fun.id))
   rotate_left (of_list [1])
*)
