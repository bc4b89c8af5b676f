(* Sets and maps are one kind of balanced tree, and a set maps its elements to (). A program may
   compare two of them with ( = ), which sees their shapes, so each operation balances as OCaml's does. *)
module Tree = struct
  (* The last argument is the height. Those of two siblings differ by two at most. *)
  type ('k, 'v) t = Empty | Node of ('k, 'v) t * 'k * 'v * ('k, 'v) t * int

  let height = function Empty -> 0 | Node (_, _, _, _, h) -> h
  let node l k v r = Node (l, k, v, r, 1 + max (height l) (height r))
  let singleton k v = Node (Empty, k, v, Empty, 1)
  let is_empty = function Empty -> true | Node _ -> false

  (* For siblings whose heights differ by three at most. *)
  let rotate l k v r =
    match (l, r) with
    | Node (outer, k1, v1, inner, h), _ when h > height r + 2 -> (
        match inner with
        | Node (a, k2, v2, b, h) when h > height outer -> node (node outer k1 v1 a) k2 v2 (node b k v r)
        | _ -> node outer k1 v1 (node inner k v r))
    | _, Node (inner, k1, v1, outer, h) when h > height l + 2 -> (
        match inner with
        | Node (a, k2, v2, b, h) when h > height outer -> node (node l k v a) k2 v2 (node b k1 v1 outer)
        | _ -> node (node l k v inner) k1 v1 outer)
    | _ -> node l k v r

  (* For siblings of any heights. *)
  let rec join l k v r =
    match (l, r) with
    | Node (a, k1, v1, b, h), _ when is_empty r || h > height r + 2 -> rotate a k1 v1 (join b k v r)
    | _, Node (a, k1, v1, b, h) when is_empty l || h > height l + 2 -> rotate (join l k v a) k1 v1 b
    | _ -> node l k v r

  let rec without_first l k v r =
    match l with
    | Empty -> (k, v, r)
    | Node (a, k1, v1, b, _) -> let first, value, rest = without_first a k1 v1 b in (first, value, rotate rest k v r)

  (* Two trees as one, with the first binding of the second between them. *)
  let glue build l r =
    match (l, r) with
    | Empty, whole | whole, Empty -> whole
    | _, Node (a, k, v, b, _) -> let k, v, rest = without_first a k v b in build l k v rest

  let join_opt l k value r = match value with Some v -> join l k v r | None -> glue join l r

  (* [change] gets the binding that is there, if any, and gives the one to put in its place. *)
  let rec alter order key change = function
    | Empty -> ( match change None with Some (k, v) -> singleton k v | None -> Empty)
    | Node (l, k, v, r, h) -> (
        let sign = order key k in
        if sign < 0 then rotate (alter order key change l) k v r
        else if sign > 0 then rotate l k v (alter order key change r)
        else match change (Some (k, v)) with Some (k, v) -> Node (l, k, v, r, h) | None -> glue rotate l r)

  let rec lookup order key = function
    | Empty -> None
    | Node (l, k, v, r, _) ->
        let sign = order key k in
        if sign = 0 then Some (k, v) else lookup order key (if sign < 0 then l else r)

  let rec split order key = function
    | Empty -> (Empty, None, Empty)
    | Node (l, k, v, r, _) ->
        let sign = order key k in
        if sign = 0 then (l, Some v, r)
        else if sign < 0 then let below, found, above = split order key l in (below, found, join above k v r)
        else let below, found, above = split order key r in (join l k v below, found, above)

  let rec first holds best = function
    | Empty -> best
    | Node (l, k, v, r, _) -> if holds k then first holds (Some (k, v)) l else first holds best r

  let rec last holds best = function
    | Empty -> best
    | Node (l, k, v, r, _) -> if holds k then last holds (Some (k, v)) r else last holds best l

  let rec fold f tree total =
    match tree with Empty -> total | Node (l, k, v, r, _) -> fold f r (f k v (fold f l total))

  let cardinal tree = fold (fun _ _ count -> count + 1) tree 0

  let rec list_onto item tree rest =
    match tree with Empty -> rest | Node (l, k, v, r, _) -> list_onto item l (item k v :: list_onto item r rest)

  let rec exists holds = function
    | Empty -> false
    | Node (l, k, v, r, _) -> holds k v || exists holds l || exists holds r

  (* Rebuilds the tree from its first binding on. [f] gives what [build] puts between the two sides,
     and whether that is unchanged. A part with no change is kept as it is. *)
  let rec revise f build tree =
    match tree with
    | Empty -> (Empty, true)
    | Node (l, k, v, r, _) ->
        let l, same_l = revise f build l in
        let middle, same = f k v in
        let r, same_r = revise f build r in
        if same_l && same && same_r then (tree, true) else (build l k middle r, false)

  let filter keeps tree = fst (revise (fun k v -> if keeps k v then (Some v, true) else (None, false)) join_opt tree)

  let rec partition holds = function
    | Empty -> (Empty, Empty)
    | Node (l, k, v, r, _) ->
        let l_in, l_out = partition holds l in
        let is_in = holds k v in
        let r_in, r_out = partition holds r in
        if is_in then (join l_in k v r_in, glue join l_out r_out) else (glue join l_in r_in, join l_out k v r_out)
end

module Set = struct
  module type OrderedType = sig
    type t
    val compare : t -> t -> int
  end

  module type S = sig
    type elt
    type t
    val empty : t
    val is_empty : t -> bool
    val mem : elt -> t -> bool
    val add : elt -> t -> t
    val singleton : elt -> t
    val remove : elt -> t -> t
    val union : t -> t -> t
    val inter : t -> t -> t
    val disjoint : t -> t -> bool
    val diff : t -> t -> t
    val compare : t -> t -> int
    val equal : t -> t -> bool
    val subset : t -> t -> bool
    val iter : (elt -> unit) -> t -> unit
    val map : (elt -> elt) -> t -> t
    val fold : (elt -> 'a -> 'a) -> t -> 'a -> 'a
    val for_all : (elt -> bool) -> t -> bool
    val exists : (elt -> bool) -> t -> bool
    val filter : (elt -> bool) -> t -> t
    val filter_map : (elt -> elt option) -> t -> t
    val partition : (elt -> bool) -> t -> t * t
    val cardinal : t -> int
    val elements : t -> elt list
    val to_list : t -> elt list
    val min_elt : t -> elt
    val min_elt_opt : t -> elt option
    val max_elt : t -> elt
    val max_elt_opt : t -> elt option
    val choose : t -> elt
    val choose_opt : t -> elt option
    val split : elt -> t -> t * bool * t
    val find : elt -> t -> elt
    val find_opt : elt -> t -> elt option
    val find_first : (elt -> bool) -> t -> elt
    val find_first_opt : (elt -> bool) -> t -> elt option
    val find_last : (elt -> bool) -> t -> elt
    val find_last_opt : (elt -> bool) -> t -> elt option
    val of_list : elt list -> t
    val to_seq_from : elt -> t -> elt Seq.t
    val to_seq : t -> elt Seq.t
    val to_rev_seq : t -> elt Seq.t
    val add_seq : elt Seq.t -> t -> t
    val of_seq : elt Seq.t -> t
  end

  module Make (Order : OrderedType) : S with type elt = Order.t = struct
    open Tree

    type elt = Order.t
    type t = (elt, unit) Tree.t

    let empty = Empty
    let is_empty = is_empty
    let singleton x = singleton x ()
    let add x set = alter Order.compare x (function None -> Some (x, ()) | there -> there) set
    let remove x set = alter Order.compare x (fun _ -> None) set
    let find_opt x set = Option.map fst (lookup Order.compare x set)
    let find x set = List._found (find_opt x set)
    let mem x set = Option.is_some (lookup Order.compare x set)
    let find_first_opt holds set = Option.map fst (first holds None set)
    let find_first holds set = List._found (find_first_opt holds set)
    let find_last_opt holds set = Option.map fst (last holds None set)
    let find_last holds set = List._found (find_last_opt holds set)
    let min_elt_opt set = find_first_opt (fun _ -> true) set
    let min_elt set = List._found (min_elt_opt set)
    let max_elt_opt set = find_last_opt (fun _ -> true) set
    let max_elt set = List._found (max_elt_opt set)
    let choose_opt = min_elt_opt
    let choose = min_elt
    let split x set = let below, found, above = split Order.compare x set in (below, Option.is_some found, above)

    let rec union a b =
      match (a, b) with
      | Empty, whole | whole, Empty -> whole
      | _, Node (_, x, _, _, 1) -> add x a
      | Node (_, x, _, _, 1), _ -> add x b
      | Node (l, x, _, r, h), _ when h >= height b ->
          let below, _, above = split x b in join (union l below) x () (union r above)
      | _, Node (l, x, _, r, _) ->
          let below, _, above = split x a in join (union below l) x () (union above r)

    (* The elements of [a] that are in [b] if [shared], and else those that are not. *)
    let rec select shared a b =
      match (a, b) with
      | Empty, _ -> Empty
      | _, Empty -> if shared then Empty else a
      | Node (l, x, _, r, _), _ ->
          let below, found, above = split x b in
          join_opt (select shared l below) x (if found = shared then Some () else None) (select shared r above)

    let inter a b = select true a b
    let diff a b = select false a b
    let elements set = list_onto (fun x () -> x) set []
    let cardinal = cardinal
    let fold f set total = fold (fun x () -> f x) set total
    let iter f set = fold (fun x () -> f x) set ()
    let exists holds set = exists (fun x () -> holds x) set
    let for_all holds set = not (exists (fun x -> not (holds x)) set)
    let filter keeps set = filter (fun x () -> keeps x) set
    let partition holds set = partition (fun x () -> holds x) set
    let subset a b = for_all (fun x -> mem x b) a
    let disjoint a b = not (exists (fun x -> mem x b) a)
    let compare a b = List.compare Order.compare (elements a) (elements b)
    let equal a b = compare a b = 0

    let filter_map f set =
      let place l x () r =
        let is_between =
          (is_empty l || Order.compare (max_elt l) x < 0) && (is_empty r || Order.compare x (min_elt r) < 0)
        in
        if is_between then join l x () r else union l (add x r)
      in
      let build l _ middle r = match middle with Some x -> place l x () r | None -> glue place l r in
      fst (revise (fun x () -> match f x with Some y -> (Some y, x == y) | None -> (None, false)) build set)

    let map f set = filter_map (fun x -> Some (f x)) set

    let of_list items =
      let rec take count items =
        if count = 0 then (Empty, items)
        else
          let l, items = take (count / 2) items in
          let r, others = take (count - (count / 2) - 1) (List.tl items) in
          (node l (List.hd items) () r, others)
      in
      if List.compare_length_with items 5 <= 0 then List.fold_left (fun set x -> add x set) Empty items
      else let sorted = List.sort_uniq Order.compare items in fst (take (List.length sorted) sorted)

    let to_list = elements
    let to_seq set = List.to_seq (elements set)
    let to_rev_seq set = List.to_seq (List.rev (elements set))
    let to_seq_from low set = Seq.filter (fun x -> Order.compare x low >= 0) (to_seq set)
    let add_seq items set = Seq.fold_left (fun set x -> add x set) set items
    let of_seq items = add_seq items Empty
  end
end

module Map = struct
  module type OrderedType = Set.OrderedType

  module type S = sig
    type key
    type +!'a t
    val empty : 'a t
    val is_empty : 'a t -> bool
    val mem : key -> 'a t -> bool
    val add : key -> 'a -> 'a t -> 'a t
    val update : key -> ('a option -> 'a option) -> 'a t -> 'a t
    val singleton : key -> 'a -> 'a t
    val remove : key -> 'a t -> 'a t
    val merge : (key -> 'a option -> 'b option -> 'c option) -> 'a t -> 'b t -> 'c t
    val union : (key -> 'a -> 'a -> 'a option) -> 'a t -> 'a t -> 'a t
    val compare : ('a -> 'a -> int) -> 'a t -> 'a t -> int
    val equal : ('a -> 'a -> bool) -> 'a t -> 'a t -> bool
    val iter : (key -> 'a -> unit) -> 'a t -> unit
    val fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b
    val for_all : (key -> 'a -> bool) -> 'a t -> bool
    val exists : (key -> 'a -> bool) -> 'a t -> bool
    val filter : (key -> 'a -> bool) -> 'a t -> 'a t
    val filter_map : (key -> 'a -> 'b option) -> 'a t -> 'b t
    val partition : (key -> 'a -> bool) -> 'a t -> 'a t * 'a t
    val cardinal : 'a t -> int
    val bindings : 'a t -> (key * 'a) list
    val to_list : 'a t -> (key * 'a) list
    val of_list : (key * 'a) list -> 'a t
    val add_to_list : key -> 'a -> 'a list t -> 'a list t
    val min_binding : 'a t -> key * 'a
    val min_binding_opt : 'a t -> (key * 'a) option
    val max_binding : 'a t -> key * 'a
    val max_binding_opt : 'a t -> (key * 'a) option
    val choose : 'a t -> key * 'a
    val choose_opt : 'a t -> (key * 'a) option
    val split : key -> 'a t -> 'a t * 'a option * 'a t
    val find : key -> 'a t -> 'a
    val find_opt : key -> 'a t -> 'a option
    val find_first : (key -> bool) -> 'a t -> key * 'a
    val find_first_opt : (key -> bool) -> 'a t -> (key * 'a) option
    val find_last : (key -> bool) -> 'a t -> key * 'a
    val find_last_opt : (key -> bool) -> 'a t -> (key * 'a) option
    val map : ('a -> 'b) -> 'a t -> 'b t
    val mapi : (key -> 'a -> 'b) -> 'a t -> 'b t
    val to_seq : 'a t -> (key * 'a) Seq.t
    val to_rev_seq : 'a t -> (key * 'a) Seq.t
    val to_seq_from : key -> 'a t -> (key * 'a) Seq.t
    val add_seq : (key * 'a) Seq.t -> 'a t -> 'a t
    val of_seq : (key * 'a) Seq.t -> 'a t
  end

  module Make (Order : OrderedType) : S with type key = Order.t = struct
    open Tree

    type key = Order.t
    type 'a t = (key, 'a) Tree.t

    let empty = Empty
    let is_empty = is_empty
    let singleton = singleton

    let update key f map =
      let change there =
        match (f (Option.map snd there), there) with
        | None, _ -> None
        | Some v, Some (_, old) when old == v -> there
        | Some v, _ -> Some (key, v)
      in
      alter Order.compare key change map

    let add key v map = update key (fun _ -> Some v) map
    let remove key map = alter Order.compare key (fun _ -> None) map
    let find_opt key map = Option.map snd (lookup Order.compare key map)
    let find key map = List._found (find_opt key map)
    let mem key map = Option.is_some (lookup Order.compare key map)
    let find_first_opt holds map = first holds None map
    let find_first holds map = List._found (first holds None map)
    let find_last_opt holds map = last holds None map
    let find_last holds map = List._found (last holds None map)
    let min_binding_opt map = first (fun _ -> true) None map
    let min_binding map = List._found (min_binding_opt map)
    let max_binding_opt map = last (fun _ -> true) None map
    let max_binding map = List._found (max_binding_opt map)
    let choose_opt = min_binding_opt
    let choose = min_binding
    let split key map = split Order.compare key map

    let rec merge f a b =
      match (a, b) with
      | Node (l, k, v, r, h), _ when h >= height b ->
          let below, found, above = split k b in
          join_opt (merge f l below) k (f k (Some v) found) (merge f r above)
      | _, Node (l, k, v, r, _) ->
          let below, found, above = split k a in
          join_opt (merge f below l) k (f k found (Some v)) (merge f above r)
      | _, Empty -> Empty

    let rec union f a b =
      match (a, b) with
      | Empty, whole | whole, Empty -> whole
      | Node (l, k, v, r, h), _ when h >= height b ->
          let below, found, above = split k b in
          let l = union f l below and r = union f r above in
          join_opt l k (match found with Some other -> f k v other | None -> Some v) r
      | _, Node (l, k, v, r, _) ->
          let below, found, above = split k a in
          let l = union f below l and r = union f above r in
          join_opt l k (match found with Some other -> f k other v | None -> Some v) r

    let rec mapi f = function
      | Empty -> Empty
      | Node (l, k, v, r, h) -> let l = mapi f l and v = f k v and r = mapi f r in Node (l, k, v, r, h)

    let map f tree = mapi (fun _ v -> f v) tree

    let rec filter_map f = function
      | Empty -> Empty
      | Node (l, k, v, r, _) -> let l = filter_map f l and v = f k v and r = filter_map f r in join_opt l k v r

    let bindings map = list_onto (fun k v -> (k, v)) map []
    let cardinal = cardinal
    let fold = fold
    let iter f map = fold (fun k v () -> f k v) map ()
    let exists = exists
    let for_all holds map = not (exists (fun k v -> not (holds k v)) map)
    let filter = filter
    let partition = partition

    let compare order a b =
      let by_key (k1, v1) (k2, v2) = match Order.compare k1 k2 with 0 -> order v1 v2 | sign -> sign in
      List.compare by_key (bindings a) (bindings b)

    let equal same a b = compare (fun v1 v2 -> if same v1 v2 then 0 else 1) a b = 0
    let to_list = bindings
    let of_list pairs = List.fold_left (fun map (k, v) -> add k v map) Empty pairs
    let add_to_list key v map = update key (fun old -> Some (v :: Option.value old ~default:[])) map
    let to_seq map = List.to_seq (bindings map)
    let to_rev_seq map = List.to_seq (List.rev (bindings map))
    let to_seq_from low map = Seq.filter (fun (k, _) -> Order.compare k low >= 0) (to_seq map)
    let add_seq items map = Seq.fold_left (fun map (k, v) -> add k v map) map items
    let of_seq items = add_seq items Empty
  end
end

