(* Subsets, combinations and permutations. *)

let rec subsets = function
  | [] -> [ [] ]
  | x :: xs ->
    let rest = subsets xs in
    rest @ List.map (List.cons x) rest

let rec choose k l =
  if k = 0 then [ [] ]
  else match l with
    | [] -> []
    | h :: t -> List.map (fun c -> h :: c) (choose (k - 1) t) @ choose k t

let rec interleave x = function
  | [] -> [ [ x ] ]
  | y :: ys as l -> (x :: l) :: List.map (fun r -> y :: r) (interleave x ys)

let rec permutations = function
  | [] -> [ [] ]
  | x :: xs -> List.concat_map (interleave x) @@ permutations xs

(* Try:
   subsets [1; 2; 3]
   choose 2 ['a'; 'b'; 'c'; 'd']
   List.sort compare (permutations [1; 2; 3])
   List.length (permutations [1; 2; 3; 4; 5])
*)
