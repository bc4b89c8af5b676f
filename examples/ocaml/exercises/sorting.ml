(* Insertion sort, merge sort and quicksort. *)

let rec insert x = function
  | y :: ys when y < x -> y :: insert x ys
  | l -> x :: l

let insertion_sort l = List.fold_right insert l []

let rec halve = function
  | x :: y :: rest -> let xs, ys = halve rest in (x :: xs, y :: ys)
  | short -> (short, [])

let rec merge cmp l1 l2 =
  match (l1, l2) with
  | [], l | l, [] -> l
  | h1 :: t1, h2 :: t2 ->
      if cmp h1 h2 <= 0 then h1 :: merge cmp t1 l2 else h2 :: merge cmp l1 t2

let rec merge_sort ?(cmp = compare) = function
  | ([] | [ _ ]) as l -> l
  | l ->
      let a, b = halve l in
      merge cmp (merge_sort ~cmp a) (merge_sort ~cmp b)

let rec quicksort = function
  | [] -> []
  | pivot :: rest ->
      let small, large = List.partition (( > ) pivot) rest in
      quicksort small @ pivot :: quicksort large

(* Try:
   insertion_sort [3; -1; 4; 1; -5; 9; 2; 6]
   merge_sort ["pear"; "fig"; "apple"; "Fig"; ""]
   merge_sort ~cmp:(fun a b -> List.length a - List.length b) [[1; 2]; []; [3]]
   quicksort [Some 2; None; Some (-1)]
   quicksort [(2, 'b'); (1, 'z'); (2, 'a')]
*)
