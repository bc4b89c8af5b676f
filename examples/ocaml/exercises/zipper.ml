(* Moving about in a rose tree. *)

type 'a rose = Rose of 'a * 'a rose list

type 'a path = Top | Below of 'a rose list * 'a * 'a path * 'a rose list
and 'a zipper = { focus : 'a rose; path : 'a path }

exception Stuck of string

let start focus = { focus; path = Top }

let down = function
  | { focus = Rose (x, first :: rest); path } -> { focus = first; path = Below ([], x, path, rest) }
  | _ -> raise (Stuck "down")

let right z =
  match z.path with
  | Below (ls, x, up, r :: rs) -> { focus = r; path = Below (z.focus :: ls, x, up, rs) }
  | _ -> raise (Stuck "right")

let rec root { focus; path } =
  match path with
  | Top -> focus
  | Below (ls, x, path, rs) -> root { focus = Rose (x, List.rev_append ls (focus :: rs)); path }

let update f ({ focus = Rose (x, kids); _ } as z) = { z with focus = Rose (f x, kids) }
let ( >> ) f g x = g (f x)
let sample = Rose (1, [ Rose (2, []); Rose (3, [ Rose (4, []) ]) ])

(* Try:
   start sample |> down |> right
   (start >> down >> right >> down >> update (( * ) 10) >> root) sample
   start sample |> down |> down
*)
