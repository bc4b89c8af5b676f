module List = struct
  type 'a t = 'a list = [] | (::) of 'a * 'a list

  let rec length = function [] -> 0 | _ :: rest -> 1 + length rest
  let cons x rest = x :: rest
  let hd = function x :: _ -> x | [] -> failwith "hd"
  let tl = function _ :: rest -> rest | [] -> failwith "tl"

  let rec _at items n =
    match items with [] -> None | x :: rest -> if n = 0 then Some x else _at rest (n - 1)

  let nth_opt items n = if n < 0 then invalid_arg "List.nth" else _at items n
  let nth items n = match nth_opt items n with Some x -> x | None -> failwith "nth"
  let append = ( @ )
  let rec rev_append items onto = match items with [] -> onto | x :: rest -> rev_append rest (x :: onto)
  let rev items = rev_append items []
  let rec concat = function [] -> [] | part :: parts -> part @ concat parts
  let flatten = concat

  let init count f =
    let rec from i = if i < count then let x = f i in x :: from (i + 1) else [] in
    if count < 0 then invalid_arg "List.init" else from 0

  let rec compare_lengths xs ys =
    match (xs, ys) with
    | _ :: xs, _ :: ys -> compare_lengths xs ys
    | _ :: _, [] -> 1
    | [], _ :: _ -> -1
    | [], [] -> 0

  let rec compare_length_with items n =
    match items with
    | [] -> compare 0 n
    | _ :: rest -> if n > 0 then compare_length_with rest (n - 1) else 1

  (* Folds and maps. A function is applied from the first item on, except by fold_right. *)

  let rec fold_left f total = function [] -> total | x :: rest -> fold_left f (f total x) rest
  let rec fold_right f items total = match items with [] -> total | x :: rest -> f x (fold_right f rest total)
  let rec map f = function [] -> [] | x :: rest -> let y = f x in y :: map f rest
  let rec iter (f : 'a -> unit) = function [] -> () | x :: rest -> f x; iter f rest
  let rev_map f items = fold_left (fun onto x -> f x :: onto) [] items

  let mapi f items =
    let rec from i = function [] -> [] | x :: rest -> let y = f i x in y :: from (i + 1) rest in
    from 0 items

  let iteri (f : int -> 'a -> unit) items = ignore (mapi f items)
  let rec concat_map f = function [] -> [] | x :: rest -> let part = f x in part @ concat_map f rest

  let rec filter_map f = function
    | [] -> []
    | x :: rest -> ( match f x with Some y -> y :: filter_map f rest | None -> filter_map f rest)

  let rec fold_left_map f total = function
    | [] -> (total, [])
    | x :: rest ->
        let total, y = f total x in
        let total, ys = fold_left_map f total rest in
        (total, y :: ys)

  (* Two lists at once. That their lengths differ is found only when one of them ends. *)

  let rec _fold2 name f total xs ys =
    match (xs, ys) with
    | x :: xs, y :: ys -> _fold2 name f (f total x y) xs ys
    | [], [] -> total
    | _ -> invalid_arg name

  let fold_left2 f total xs ys = _fold2 "List.fold_left2" f total xs ys
  let iter2 f xs ys = _fold2 "List.iter2" (fun () x y -> f x y) () xs ys
  let rev_map2 f xs ys = _fold2 "List.rev_map2" (fun onto x y -> f x y :: onto) [] xs ys

  let rec map2 f xs ys =
    match (xs, ys) with
    | x :: xs, y :: ys -> let z = f x y in z :: map2 f xs ys
    | [], [] -> []
    | _ -> invalid_arg "List.map2"

  let rec fold_right2 f xs ys total =
    match (xs, ys) with
    | x :: xs, y :: ys -> f x y (fold_right2 f xs ys total)
    | [], [] -> total
    | _ -> invalid_arg "List.fold_right2"

  let rec for_all2 holds xs ys =
    match (xs, ys) with
    | x :: xs, y :: ys -> holds x y && for_all2 holds xs ys
    | [], [] -> true
    | _ -> invalid_arg "List.for_all2"

  let rec exists2 holds xs ys =
    match (xs, ys) with
    | x :: xs, y :: ys -> holds x y || exists2 holds xs ys
    | [], [] -> false
    | _ -> invalid_arg "List.exists2"

  let rec combine xs ys =
    match (xs, ys) with
    | x :: xs, y :: ys -> (x, y) :: combine xs ys
    | [], [] -> []
    | _ -> invalid_arg "List.combine"

  let rec split = function
    | [] -> ([], [])
    | (x, y) :: rest -> let xs, ys = split rest in (x :: xs, y :: ys)

  (* Searches. They use compare, which takes a function to be equal to itself, and not ( = ). *)

  let rec for_all holds = function [] -> true | x :: rest -> holds x && for_all holds rest
  let rec exists holds = function [] -> false | x :: rest -> holds x || exists holds rest
  let rec mem wanted = function [] -> false | x :: rest -> compare x wanted = 0 || mem wanted rest
  let rec memq wanted = function [] -> false | x :: rest -> x == wanted || memq wanted rest
  let _found = function Some x -> x | None -> raise Not_found
  let rec find_opt holds = function [] -> None | x :: rest -> if holds x then Some x else find_opt holds rest
  let find holds items = _found (find_opt holds items)

  let rec find_map f = function
    | [] -> None
    | x :: rest -> ( match f x with None -> find_map f rest | found -> found)

  let rec filter keeps = function
    | [] -> []
    | x :: rest -> if keeps x then x :: filter keeps rest else filter keeps rest

  let find_all = filter
  let filteri keeps items = concat (mapi (fun i x -> if keeps i x then [ x ] else []) items)

  let rec partition_map f = function
    | [] -> ([], [])
    | x :: rest -> (
        match (f x, partition_map f rest) with
        | Either.Left y, (lefts, rights) -> (y :: lefts, rights)
        | Either.Right y, (lefts, rights) -> (lefts, y :: rights))

  let rec partition holds = function
    | [] -> ([], [])
    | x :: rest -> (
        match (holds x, partition holds rest) with
        | true, (passed, failed) -> (x :: passed, failed)
        | false, (passed, failed) -> (passed, x :: failed))

  let assoc_opt key pairs = find_map (fun (k, v) -> if compare k key = 0 then Some v else None) pairs
  let assq_opt key pairs = find_map (fun (k, v) -> if k == key then Some v else None) pairs
  let assoc key pairs = _found (assoc_opt key pairs)
  let assq key pairs = _found (assq_opt key pairs)
  let mem_assoc key pairs = exists (fun (k, _) -> compare k key = 0) pairs
  let mem_assq key pairs = exists (fun (k, _) -> k == key) pairs
  let rec _remove holds = function [] -> [] | x :: rest -> if holds x then rest else x :: _remove holds rest
  let remove_assoc key pairs = _remove (fun (k, _) -> compare k key = 0) pairs
  let remove_assq key pairs = _remove (fun (k, _) -> k == key) pairs

  (* Sorting. Which items are compared, and in what order, shows when the comparison raises or is
     no order, and in which of two equal items sort_uniq keeps. So this makes OCaml's comparisons:
     runs of two or three are sorted directly, and longer ones from halves in the other direction. *)

  let rec merge order xs ys =
    match (xs, ys) with
    | x :: xs', y :: ys' -> if order x y <= 0 then x :: merge order xs' ys else y :: merge order xs ys'
    | [], rest | rest, [] -> rest

  type _rank = Before | Equal | After

  let _sort rank items =
    let rec merge_onto up xs ys onto =
      match (xs, ys) with
      | x :: xs', y :: ys' -> (
          match rank up x y with
          | Before -> merge_onto up xs' ys (x :: onto)
          | Equal -> merge_onto up xs' ys' (x :: onto)
          | After -> merge_onto up xs ys' (y :: onto))
      | [], rest | rest, [] -> rev_append rest onto
    in
    let two up a b = match rank up a b with Before -> [ a; b ] | Equal -> [ a ] | After -> [ b; a ] in
    let three up a b c =
      match rank up a b with
      | Equal -> two up b c
      | Before -> (
          match rank up b c with
          | Before -> [ a; b; c ]
          | Equal -> [ a; b ]
          | After -> two up a c @ [ b ])
      | After -> (
          match rank up a c with
          | Before -> [ b; a; c ]
          | Equal -> [ b; a ]
          | After -> two up b c @ [ a ])
    in
    (* The first [count] items in order, and the others. *)
    let rec take up count items =
      match items with
      | a :: b :: others when count = 2 -> (two up a b, others)
      | a :: b :: c :: others when count = 3 -> (three up a b c, others)
      | _ ->
          let down = not up and half = count / 2 in
          let front, others = take down half items in
          let back, others = take down (count - half) others in
          (merge_onto down front back [], others)
    in
    match items with [] | [ _ ] -> items | _ -> fst (take true (length items) items)

  let sort order items = _sort (fun up a b -> if order a b <= 0 = up then Before else After) items
  let stable_sort = sort
  let fast_sort = sort

  let sort_uniq order items =
    let rank up a b =
      let sign = order a b in
      if sign = 0 then Equal else if sign < 0 = up then Before else After
    in
    _sort rank items

  let rec equal same (xs : 'a list) (ys : 'a list) =
    match (xs, ys) with x :: xs, y :: ys -> same x y && equal same xs ys | [], [] -> true | _ -> false

  let rec compare order (xs : 'a list) (ys : 'a list) =
    match (xs, ys) with
    | x :: xs, y :: ys -> let sign = order x y in if sign = 0 then compare order xs ys else sign
    | _ -> compare_lengths xs ys

  let is_empty = function [] -> true | _ :: _ -> false

  let find_mapi f items =
    let rec from i = function
      | [] -> None
      | x :: rest -> ( match f i x with None -> from (i + 1) rest | found -> found)
    in
    from 0 items

  let find_index holds items = find_mapi (fun i x -> if holds x then Some i else None) items
  let rec _drop n items = match items with _ :: rest when n > 0 -> _drop (n - 1) rest | _ -> items
  let rec _take n items = match items with x :: rest when n > 0 -> x :: _take (n - 1) rest | _ -> []
  let take n items = if n < 0 then invalid_arg "List.take" else _take n items
  let drop n items = if n < 0 then invalid_arg "List.drop" else _drop n items
  let rec take_while holds = function x :: rest when holds x -> x :: take_while holds rest | _ -> []
  let rec drop_while holds = function x :: rest when holds x -> drop_while holds rest | rest -> rest

  let rec to_seq items : 'a Seq.t =
   fun () -> match items with [] -> Seq.Nil | x :: rest -> Seq.Cons (x, to_seq rest)

  let rec of_seq (items : 'a Seq.t) =
    match items () with Seq.Nil -> [] | Seq.Cons (x, rest) -> x :: of_seq rest
end

