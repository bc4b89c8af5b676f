(* Paths, breadth-first search and topological order in a directed graph. *)

type 'a graph = ('a * 'a list) list

exception Cycle of char list

let successors (g : 'a graph) v = Option.value (List.assoc_opt v g) ~default:[]

let bfs g source =
  let rec visit seen = function
    | [] -> List.rev seen
    | v :: queue when List.mem v seen -> visit seen queue
    | v :: queue -> visit (v :: seen) (queue @ successors g v)
  in
  visit [] [ source ]

let paths g a b =
  let rec extend path v =
    if v = b then [ List.rev (v :: path) ]
    else if List.mem v path then []
    else List.concat_map (extend (v :: path)) (successors g v)
  in
  extend [] a

let topological_sort g =
  let rec visit path finished v =
    if List.mem v path then raise (Cycle (List.rev (v :: path)));
    if List.mem v finished then finished
    else v :: List.fold_left (visit (v :: path)) finished (successors g v)
  in
  List.fold_left (visit []) [] (List.map fst g)

let g = [ ('a', [ 'b'; 'c' ]); ('b', [ 'd' ]); ('c', [ 'b'; 'e' ]); ('d', [ 'e' ]) ]

(* Try:
   bfs g 'a'
   paths g 'a' 'e'
   topological_sort g
   topological_sort (('e', ['c']) :: g)
*)
