(* Folds over binary trees, and their levels. *)

type 'a tree = Empty | Node of 'a * 'a tree * 'a tree

let leaf x = Node (x, Empty, Empty)
let example = Node ('a', Node ('b', leaf 'd', leaf 'e'), Node ('c', Empty, leaf 'f'))

let rec fold f z = function Empty -> z | Node (x, l, r) -> f x (fold f z l) (fold f z r)
let size t = fold (fun _ l r -> 1 + l + r) 0 t
let height t = fold (fun _ l r -> 1 + max l r) 0 t
let mirror t = fold (fun x l r -> Node (x, r, l)) Empty t
let preorder t = fold (fun x l r -> (x :: l) @ r) [] t
let inorder t = fold (fun x l r -> l @ [ x ] @ r) [] t

let levels t =
  let rec go = function
    | [] -> []
    | forest ->
      let roots = List.filter_map (function Node (x, _, _) -> Some x | Empty -> None) forest
      and below = List.concat_map (function Node (_, l, r) -> [ l; r ] | Empty -> []) forest in
      if roots = [] then [] else roots :: go below
  in
  go [ t ]

(* Try:
   size example, height example
   preorder example, inorder (mirror example)
   levels example
   mirror (Node (-1, leaf 2, Empty))
*)
