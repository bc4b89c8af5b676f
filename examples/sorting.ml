(* Sorting and reversing lists of any integers. *)

let rec sorted = function
  | x :: (y :: _ as rest) -> x <= y && sorted rest
  | _ -> true

let rec insert x = function
  | [] -> [x]
  | y :: rest -> if x <= y then x :: y :: rest else y :: insert x rest

let rec insertion_sort = function
  | [] -> []
  | x :: rest -> insert x (insertion_sort rest)

let rec split = function
  | x :: y :: rest -> let left, right = split rest in (x :: left, y :: right)
  | short -> (short, [])

let rec merge left right =
  match left, right with
  | [], all | all, [] -> all
  | x :: xs, y :: ys -> if x <= y then x :: merge xs right else y :: merge left ys

let rec merge_sort = function
  | ([] | [_]) as short -> short
  | all -> let left, right = split all in merge (merge_sort left) (merge_sort right)

let rec rev = function [] -> [] | x :: rest -> rev rest @ [x]
let rec length = function [] -> 0 | _ :: rest -> 1 + length rest
let rec sum = function [] -> 0 | x :: rest -> x + sum rest

(* The same three, each with an accumulator. *)
let rec rev_onto l done_ = match l with [] -> done_ | x :: rest -> rev_onto rest (x :: done_)
let rec length_from n = function [] -> n | _ :: rest -> length_from (n + 1) rest
let rec sum_from n = function [] -> n | x :: rest -> sum_from (n + x) rest
