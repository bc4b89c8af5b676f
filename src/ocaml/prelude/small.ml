module Option = struct
  type 'a t = 'a option = None | Some of 'a

  let none = None
  let some x = Some x
  let value option ~default = match option with Some x -> x | None -> default
  let get = function Some x -> x | None -> invalid_arg "option is None"
  let bind option f = match option with Some x -> f x | None -> None
  let join = function Some inner -> inner | None -> None
  let map f = function Some x -> Some (f x) | None -> None
  let fold ~none ~some = function Some x -> some x | None -> none
  let iter f = function Some x -> f x | None -> ()
  let is_none = function Some _ -> false | None -> true
  let is_some = function Some _ -> true | None -> false
  let to_result ~none = function Some x -> Ok x | None -> Error none
  let to_list = function Some x -> [ x ] | None -> []
  let to_seq option = List.to_seq (to_list option)
  let equal same a b = List.equal same (to_list a) (to_list b)

  let compare order (a : 'a option) (b : 'a option) =
    match (a, b) with Some x, Some y -> order x y | _ -> compare (is_some a) (is_some b)
end

module Result = struct
  type ('a, 'e) t = ('a, 'e) result = Ok of 'a | Error of 'e

  let ok x = Ok x
  let error e = Error e
  let value result ~default = match result with Ok x -> x | Error _ -> default
  let get_ok = function Ok x -> x | Error _ -> invalid_arg "result is Error _"
  let get_error = function Ok _ -> invalid_arg "result is Ok _" | Error e -> e
  let bind result f = match result with Ok x -> f x | Error e -> Error e
  let join = function Ok inner -> inner | Error e -> Error e
  let map f = function Ok x -> Ok (f x) | Error e -> Error e
  let map_error f = function Ok x -> Ok x | Error e -> Error (f e)
  let fold ~ok ~error = function Ok x -> ok x | Error e -> error e
  let iter f = function Ok x -> f x | Error _ -> ()
  let iter_error f = function Ok _ -> () | Error e -> f e
  let is_ok = function Ok _ -> true | Error _ -> false
  let is_error = function Ok _ -> false | Error _ -> true
  let to_option = function Ok x -> Some x | Error _ -> None
  let to_list = function Ok x -> [ x ] | Error _ -> []
  let to_seq result = List.to_seq (to_list result)

  let equal ~ok ~error (a : ('a, 'e) t) (b : ('a, 'e) t) =
    match (a, b) with Ok x, Ok y -> ok x y | Error x, Error y -> error x y | _ -> false

  let compare ~ok ~error (a : ('a, 'e) t) (b : ('a, 'e) t) =
    match (a, b) with
    | Ok x, Ok y -> ok x y
    | Error x, Error y -> error x y
    | _ -> compare (is_error a) (is_error b)
end

module Fun = struct
  exception Finally_raised of exn

  let id x = x
  let const x _ = x
  let flip f x y = f y x
  let compose f g x = f (g x)
  let negate holds x = not (holds x)

  let protect ~(finally : unit -> unit) work =
    let finish () = try finally () with raised -> raise (Finally_raised raised) in
    match work () with result -> finish (); result | exception raised -> finish (); raise raised
end

module Lazy = struct
  type 'a t = 'a lazy_t

  exception Undefined

  let force : 'a t -> 'a = _force
  let force_val = force
  let from_val x : 'a t = lazy x
  let from_fun f : 'a t = lazy (f ())
  let is_val (_ : 'a t) : bool = _any ()
  let map f delayed : 'b t = lazy (f (force delayed))
end

module Int = struct
  type t = int

  let zero = 0
  let one = 1
  let minus_one = -1
  let neg = ( ~- )
  let add = ( + )
  let sub = ( - )
  let mul = ( * )
  let div = ( / )
  let rem = ( mod )
  let succ = succ
  let pred = pred
  let abs = abs
  let max_int = max_int
  let min_int = min_int
  let logand = ( land )
  let logor = ( lor )
  let logxor = ( lxor )
  let lognot = lnot
  let shift_left = ( lsl )
  let shift_right = ( asr )
  let shift_right_logical = ( lsr )
  let equal (a : int) b = a = b
  let compare (a : int) b = compare a b
  let min (a : int) b = min a b
  let max (a : int) b = max a b
  let hash (_ : int) : int = _any ()
  let to_string = string_of_int
end

module Bool = struct
  type t = bool = false | true

  let not = not
  let ( && ) = ( && )
  let ( || ) = ( || )
  let equal (a : bool) b = a = b
  let compare (a : bool) b = compare a b
  let to_int b = if b then 1 else 0
  let to_string = string_of_bool
end

module Unit = struct
  type t = unit = ()

  let equal () () = true
  let compare () () = 0
  let to_string () = "()"
end

