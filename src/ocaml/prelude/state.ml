(* What can change. Writing does nothing, and reading gives any value. Only the lengths of arrays and of
   bytes are kept. A function that is given to one of these is called on any values, any number of times. *)

let ref contents = { contents }
let ( ! ) cell = cell.contents
let ( := ) cell value = cell.contents <- value
let incr (_ : int ref) = ()
let decr (_ : int ref) = ()

module Array = struct
  type 'a t = 'a array

  let length = function No_items_ -> 0 | Items_ { length_; _ } -> length_
  let _filled length_ sample_ = if length_ = 0 then No_items_ else Items_ { length_; sample_ }
  let _of_items length_ = function [] -> No_items_ | sample_ :: _ -> Items_ { length_; sample_ }
  let _item (_ : 'a t) : 'a = _any ()
  let _check i length = if i < 0 || i >= length then invalid_arg "index out of bounds"
  let _longest = 18014398509481983
  let unsafe_get items (_ : int) = _item items
  let unsafe_set (_ : 'a t) (_ : int) (_ : 'a) = ()
  let get items i = _check i (length items); _item items
  let set (items : 'a t) i (_ : 'a) = _check i (length items)
  let make count x = if count < 0 || count > _longest then invalid_arg "Array.make" else _filled count x
  let make_matrix rows columns x = if rows = 0 then No_items_ else make (length (make rows ())) (make columns x)
  let of_list items = _of_items (List.length items) items
  let to_list items = List.init (length items) (fun _ -> _item items)

  let init count f =
    if count < 0 || count > _longest then invalid_arg (if count < 0 then "Array.init" else "Array.make")
    else _of_items count (List.init count f)

  let copy (items : 'a t) = items
  let append (a : 'a t) (b : 'a t) = _filled (length a + length b) (_item a)
  let concat parts = List.fold_left append No_items_ parts

  let sub items start count =
    if String._fits start count (length items) then _filled count (_item items) else invalid_arg "Array.sub"

  let fill (items : 'a t) start count (_ : 'a) =
    if not (String._fits start count (length items)) then invalid_arg "Array.fill"

  let blit (items : 'a t) start (onto : 'a t) at count =
    if not (String._fits start count (length items) && String._fits at count (length onto)) then
      invalid_arg "Array.blit"

  let iter f items = List.iter f (to_list items)
  let iteri f items = List.iteri f (to_list items)
  let map f items = _of_items (length items) (List.map f (to_list items))
  let mapi f items = _of_items (length items) (List.mapi f (to_list items))
  let fold_left f total items = List.fold_left f total (to_list items)
  let fold_right f items total = List.fold_right f (to_list items) total
  let for_all holds items = List.for_all holds (to_list items)
  let exists holds items = List.exists holds (to_list items)
  let mem x items = List.mem x (to_list items)
  let find_opt holds items = List.find_opt holds (to_list items)
  let find_map f items = List.find_map f (to_list items)
  let to_seq items = List.to_seq (to_list items)
  let of_seq items = of_list (List.of_seq items)

  let sort (order : 'a -> 'a -> int) items =
    while length items > 1 && _any () do ignore (order (_item items) (_item items)) done

  let stable_sort = sort
  let fast_sort = sort
end

module Bytes = struct
  type t = bytes

  let length = String._size
  let empty = String._bytes 0
  let create count = if count < 0 || count > String._longest then invalid_arg "Bytes.create" else String._bytes count
  let make count (_ : char) = create count
  let init count (f : int -> char) = let bytes = create count in ignore (List.init count f); bytes
  let unsafe_get (_ : t) (_ : int) : char = _any ()
  let unsafe_set (_ : t) (_ : int) (_ : char) = ()
  let get bytes i : char = Array._check i (length bytes); _any ()
  let set bytes i (_ : char) = Array._check i (length bytes)
  let copy (bytes : t) = bytes
  let of_string = String.to_bytes and unsafe_of_string = String.to_bytes
  let to_string = String.of_bytes and unsafe_to_string = String.of_bytes
  let cat a b = String._bytes (length a + length b)

  let sub bytes start count =
    if String._fits start count (length bytes) then String._bytes count else invalid_arg "String.sub / Bytes.sub"

  let sub_string bytes start count = to_string (sub bytes start count)
  let blit_string = String.blit

  let fill bytes start count (_ : char) =
    if not (String._fits start count (length bytes)) then invalid_arg "String.fill / Bytes.fill"

  let blit bytes start onto at count =
    if not (String._fits start count (length bytes) && String._fits at count (length onto)) then
      invalid_arg "Bytes.blit"

  let iter f bytes = List.iter f (List.init (length bytes) (unsafe_get bytes))
  let equal (a : t) b = a = b
  let compare (a : t) b = compare a b
end

module Buffer = struct
  type t

  external create : int -> t = "Any"
  external contents : t -> string = "Any"
  external to_bytes : t -> bytes = "Any"

  let length (_ : t) = String._size (_any ())
  let clear (_ : t) = ()
  let reset = clear
  let add_char (_ : t) (_ : char) = ()
  let add_string (_ : t) (_ : string) = ()
  let add_bytes (_ : t) (_ : bytes) = ()
  let add_buffer (_ : t) (_ : t) = ()

  let add_substring (_ : t) text start count =
    if not (String._fits start count (String.length text)) then invalid_arg "Buffer.add_substring/add_subbytes"
end

module Queue = struct
  type 'a t

  exception Empty

  external create : unit -> 'a t = "Any"
  external is_empty : 'a t -> bool = "Any"
  external take_opt : 'a t -> 'a option = "Any"
  external peek_opt : 'a t -> 'a option = "Any"

  let _items (_ : 'a t) : 'a list = _any ()
  let add (_ : 'a) (_ : 'a t) = ()
  let take (_ : 'a t) : 'a = if _any () then _any () else raise Empty
  let push = add and pop = take and peek = take and top = take
  let clear (_ : 'a t) = ()
  let copy (queue : 'a t) = queue
  let length (_ : 'a t) = String._size (_any ())
  let iter f queue = List.iter f (_items queue)
  let fold f total queue = List.fold_left f total (_items queue)
  let to_seq queue = List.to_seq (_items queue)
end

module Stack = struct
  type 'a t

  exception Empty

  external create : unit -> 'a t = "Any"
  external is_empty : 'a t -> bool = "Any"
  external pop_opt : 'a t -> 'a option = "Any"
  external top_opt : 'a t -> 'a option = "Any"

  let _items (_ : 'a t) : 'a list = _any ()
  let push (_ : 'a) (_ : 'a t) = ()
  let pop (_ : 'a t) : 'a = if _any () then _any () else raise Empty
  let top = pop
  let clear (_ : 'a t) = ()
  let copy (stack : 'a t) = stack
  let length (_ : 'a t) = String._size (_any ())
  let iter f stack = List.iter f (_items stack)
  let fold f total stack = List.fold_left f total (_items stack)
  let to_seq stack = List.to_seq (_items stack)
end

module Hashtbl = struct
  type ('k, 'v) t

  external create : ?random:bool -> int -> ('k, 'v) t = "Any"

  (* Keys are compared, which raises if they hold functions. *)
  let _meets (_ : ('k, 'v) t) (key : 'k) = ignore ([| key |] = [| key |])
  let _pairs (_ : ('k, 'v) t) : ('k * 'v) list = _any ()
  let hash (_ : 'a) = String._size (_any ())
  let add (_ : ('k, 'v) t) (_ : 'k) (_ : 'v) = ()
  let replace (table : ('k, 'v) t) key (_ : 'v) = _meets table key
  let remove = _meets
  let mem table key : bool = _meets table key; _any ()
  let find_opt (table : ('k, 'v) t) key : 'v option = _meets table key; _any ()
  let find_all (table : ('k, 'v) t) key : 'v list = _meets table key; _any ()
  let find (table : ('k, 'v) t) key : 'v = _meets table key; if _any () then _any () else raise Not_found
  let clear (_ : ('k, 'v) t) = ()
  let reset = clear
  let copy (table : ('k, 'v) t) = table
  let length (_ : ('k, 'v) t) = String._size (_any ())
  let iter f table = List.iter (fun (k, v) -> f k v) (_pairs table)
  let fold f table total = List.fold_left (fun total (k, v) -> f k v total) total (_pairs table)
  let to_seq table = List.to_seq (_pairs table)
  let to_seq_keys table = Seq.map fst (to_seq table)
  let to_seq_values table = Seq.map snd (to_seq table)

  module type HashedType = sig
    type t
    val equal : t -> t -> bool
    val hash : t -> int
  end

  module type S = sig
    type key
    type 'v t
    val create : int -> 'v t
    val add : 'v t -> key -> 'v -> unit
    val replace : 'v t -> key -> 'v -> unit
    val remove : 'v t -> key -> unit
    val mem : 'v t -> key -> bool
    val find : 'v t -> key -> 'v
    val find_opt : 'v t -> key -> 'v option
    val find_all : 'v t -> key -> 'v list
    val clear : 'v t -> unit
    val reset : 'v t -> unit
    val copy : 'v t -> 'v t
    val length : 'v t -> int
    val iter : (key -> 'v -> unit) -> 'v t -> unit
    val fold : (key -> 'v -> 'a -> 'a) -> 'v t -> 'a -> 'a
    val to_seq : 'v t -> (key * 'v) Seq.t
    val to_seq_keys : 'v t -> key Seq.t
    val to_seq_values : 'v t -> 'v Seq.t
  end

  module Make (Key : HashedType) : S with type key = Key.t = struct
    type key = Key.t
    type nonrec 'v t = (key, 'v) t

    let _meets key = ignore (Key.hash key); if _any () then ignore (Key.equal key (_any ()), Key.equal (_any ()) key)
    let create size : 'v t = create size
    let add (_ : 'v t) key (_ : 'v) = _meets key
    let replace = add
    let remove (_ : 'v t) key = _meets key
    let mem (_ : 'v t) key : bool = _meets key; _any ()
    let find_opt (_ : 'v t) key : 'v option = _meets key; _any ()
    let find_all (_ : 'v t) key : 'v list = _meets key; _any ()
    let find table key = List._found (find_opt table key)
    let clear = clear and reset = reset and copy = copy and length = length and iter = iter and fold = fold
    let to_seq = to_seq and to_seq_keys = to_seq_keys and to_seq_values = to_seq_values
  end
end

module Random = struct
  let int bound =
    if bound <= 0 || bound > 0x3FFFFFFF then invalid_arg "Random.int"
    else match (_any () : int) with n when n >= 0 && n < bound -> n | _ -> _excluded ()

  let bits () = String._size (_any ())
  let float (bound : float) = bound
  let init (_ : int) = ()
  let self_init () = ()

  external bool : unit -> bool = "Any"
end

