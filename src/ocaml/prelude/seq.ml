module Seq = struct
  type 'a t = unit -> 'a node
  and 'a node = Nil | Cons of 'a * 'a t

  let empty : 'a t = fun () -> Nil
  let cons x rest : 'a t = fun () -> Cons (x, rest)
  let return x = cons x empty

  let rec append (front : 'a t) (back : 'a t) : 'a t =
   fun () -> match front () with Nil -> back () | Cons (x, rest) -> Cons (x, append rest back)

  let rec map f (items : 'a t) : 'b t =
   fun () -> match items () with Nil -> Nil | Cons (x, rest) -> Cons (f x, map f rest)

  let rec filter_map f (items : 'a t) : 'b t =
   fun () ->
    match items () with
    | Nil -> Nil
    | Cons (x, rest) -> (
        match f x with Some y -> Cons (y, filter_map f rest) | None -> filter_map f rest ())

  let filter keeps items = filter_map (fun x -> if keeps x then Some x else None) items

  let rec flat_map f (items : 'a t) : 'b t =
   fun () -> match items () with Nil -> Nil | Cons (x, rest) -> append (f x) (flat_map f rest) ()

  let concat_map = flat_map
  let concat (parts : 'a t t) = flat_map (fun part -> part) parts

  let rec fold_left f total (items : 'b t) =
    match items () with Nil -> total | Cons (x, rest) -> fold_left f (f total x) rest

  let iter f items = fold_left (fun () x -> f x) () items

  let rec unfold step seed : 'a t =
   fun () -> match step seed with None -> Nil | Some (x, next) -> Cons (x, unfold step next)

  let is_empty (items : 'a t) = match items () with Nil -> true | Cons _ -> false
  let uncons (items : 'a t) = match items () with Nil -> None | Cons (x, rest) -> Some (x, rest)
  let length items = fold_left (fun count _ -> count + 1) 0 items

  let rec _number f i (items : 'a t) : 'b t =
   fun () -> match items () with Nil -> Nil | Cons (x, rest) -> Cons (f i x, _number f (i + 1) rest)

  let mapi f items = _number f 0 items
  let _numbered items = mapi (fun i x -> (i, x)) items
  let iteri f items = iter (fun (i, x) -> f i x) (_numbered items)
  let fold_lefti f total items = fold_left (fun total (i, x) -> f total i x) total (_numbered items)
  let find_map f items = match filter_map f items () with Nil -> None | Cons (y, _) -> Some y
  let find holds items = find_map (fun x -> if holds x then Some x else None) items
  let find_mapi f items = find_map (fun (i, x) -> f i x) (_numbered items)
  let find_index holds items = find_mapi (fun i x -> if holds x then Some i else None) items
  let exists holds items = not (is_empty (filter holds items))
  let for_all holds items = not (exists (fun x -> not (holds x)) items)

  let rec map2 f (xs : 'a t) (ys : 'b t) : 'c t =
   fun () ->
    match xs () with
    | Nil -> Nil
    | Cons (x, xs) -> ( match ys () with Nil -> Nil | Cons (y, ys) -> Cons (f x y, map2 f xs ys))

  let zip xs ys = map2 (fun x y -> (x, y)) xs ys
  let iter2 f xs ys = iter (fun (x, y) -> f x y) (zip xs ys)
  let fold_left2 f total xs ys = fold_left (fun total (x, y) -> f total x y) total (zip xs ys)
  let for_all2 holds xs ys = for_all (fun (x, y) -> holds x y) (zip xs ys)
  let exists2 holds xs ys = exists (fun (x, y) -> holds x y) (zip xs ys)

  let rec compare order (xs : 'a t) (ys : 'b t) =
    match (xs (), ys ()) with
    | Cons (x, xs), Cons (y, ys) -> ( match order x y with 0 -> compare order xs ys | sign -> sign)
    | Cons _, Nil -> 1
    | Nil, Cons _ -> -1
    | Nil, Nil -> 0

  let equal same xs ys = compare (fun x y -> if same x y then 0 else 1) xs ys = 0
  let rec ints first : int t = fun () -> Cons (first, ints (first + 1))
  let rec forever f : 'a t = fun () -> Cons (f (), forever f)
  let repeat x = forever (fun () -> x)
  let of_dispenser next = unfold (fun () -> match next () with Some x -> Some (x, ()) | None -> None) ()

  let init count f =
    if count < 0 then invalid_arg "Seq.init"
    else unfold (fun i -> if i < count then Some (f i, i + 1) else None) 0

  let cycle (items : 'a t) : 'a t =
    let rec again () = append items again () in
    fun () -> match items () with Nil -> Nil | Cons (x, rest) -> Cons (x, append rest again)

  let rec _totals f total (items : 'a t) : 'b t =
   fun () ->
    match items () with
    | Nil -> Nil
    | Cons (x, rest) -> let next = f total x in Cons (next, _totals f next rest)

  let scan f total items = cons total (_totals f total items)
  let iterate f first = scan (fun x () -> f x) first (repeat ())

  let take count items =
    if count < 0 then invalid_arg "Seq.take" else map2 (fun () x -> x) (init count ignore) items

  let drop count items =
    if count < 0 then invalid_arg "Seq.drop"
    else filter_map (fun (i, x) -> if i < count then None else Some x) (_numbered items)

  let rec take_while holds (items : 'a t) : 'a t =
   fun () -> match items () with Cons (x, rest) when holds x -> Cons (x, take_while holds rest) | _ -> Nil

  let rec drop_while holds (items : 'a t) : 'a t =
   fun () -> match items () with Cons (x, rest) when holds x -> drop_while holds rest () | node -> node

  let rec group same (items : 'a t) : 'a t t =
   fun () ->
    match items () with
    | Nil -> Nil
    | Cons (x, rest) -> Cons (cons x (take_while (same x) rest), group same (drop_while (same x) rest))

  let memoize (items : 'a t) = items

  let rec interleave (xs : 'a t) (ys : 'a t) : 'a t =
   fun () -> match xs () with Nil -> ys () | Cons (x, rest) -> Cons (x, interleave ys rest)

  let rec sorted_merge order (xs : 'a t) (ys : 'a t) : 'a t =
   fun () ->
    match (xs (), ys ()) with
    | Cons (x, xs), Cons (y, ys) ->
        if order x y <= 0 then Cons (x, sorted_merge order xs (cons y ys))
        else Cons (y, sorted_merge order (cons x xs) ys)
    | Nil, node | node, Nil -> node

  let unzip pairs = (map fst pairs, map snd pairs)
  let split = unzip
  let partition holds items = (filter holds items, filter (fun x -> not (holds x)) items)
  let partition_map f items = (filter_map Either.find_left (map f items), filter_map Either.find_right (map f items))

  let rec transpose (rows : 'a t t) : 'a t t =
   fun () ->
    let firsts, rests = unzip (filter_map uncons rows) in
    if is_empty firsts then Nil else Cons (firsts, transpose rests)

  (* Each round begins one more row, and takes the next item of every row that has begun. *)
  let map_product f xs ys =
    let rec rounds begun (waiting : 'c t t) : 'c t t =
     fun () ->
      match waiting () with
      | Nil -> transpose begun ()
      | Cons (row, later) -> (
          let firsts, rests = unzip (filter_map uncons begun) in
          match row () with
          | Nil -> Cons (firsts, rounds rests later)
          | Cons (x, rest) -> Cons (cons x firsts, rounds (cons rest rests) later))
    in
    concat (rounds empty (map (fun x -> map (fun y -> f x y) ys) xs))

  let product xs ys = map_product (fun x y -> (x, y)) xs ys
end

