(* The prelude: the standard library, with the results, exceptions and order of evaluation that
   OCaml 4.13 gives its pure parts, and OCaml 5.3 those that are newer. Of the rest, it says only what
   they may raise and call. Names that start or end with `_` are hidden from programs.

   The core language knows the first types and exceptions by their positions. *)

type unit = ()
type bool = false | true
type 'a list = [] | (::) of 'a * 'a list
type 'a option = None | Some of 'a

exception Match_failure of (string * int * int)
exception Assert_failure of (string * int * int)
exception Invalid_argument of string
exception Failure of string
exception Not_found
exception Division_by_zero
exception Out_of_memory
exception Stack_overflow
exception Sys_error of string
exception End_of_file

module Stdlib = struct exception Exit end
include Stdlib

type ('a, 'b) result = Ok of 'a | Error of 'b
type 'a array = No_items_ | Items_ of { length_ : int; mutable sample_ : 'a }
type bytes = Bytes_ of { length_ : int; mutable bytes_ : unit }
type unknown_
type closed_
type 'a ref = { mutable contents : 'a }

(* Any value, which is named after the function that asks for it. *)
external _any : unit -> 'a = "Any"

external ( + ) : int -> int -> int = "Add"
external ( - ) : int -> int -> int = "Subtract"
external ( * ) : int -> int -> int = "Multiply"
external ( / ) : int -> int -> int = "Divide"
external ( mod ) : int -> int -> int = "Modulo"
external ( ~- ) : int -> int = "Negate"
external compare : 'a -> 'a -> int = "Compare"
external ( = ) : 'a -> 'a -> bool = "Equal"
external ( <> ) : 'a -> 'a -> bool = "NotEqual"
external ( < ) : 'a -> 'a -> bool = "Less"
external ( <= ) : 'a -> 'a -> bool = "LessOrEqual"
external ( > ) : 'a -> 'a -> bool = "Greater"
external ( >= ) : 'a -> 'a -> bool = "GreaterOrEqual"
external ( == ) : 'a -> 'a -> bool = "Same"
external raise : exn -> 'a = "Raise"
external raise_notrace : exn -> 'a = "Raise"
external int_of_char : char -> int = "Code"
external _force : 'a lazy_t -> 'a = "Force"
external _character : int -> char = "Character"
external _explode : string -> char list = "Explode"
external _implode : char list -> string = "Implode"

(* Written with both their arguments, these six are expanded in place. *)
let ( && ) a b = if a then b else false
let ( || ) a b = if a then true else b
let ( & ) = ( && )
let ( or ) = ( || )
let ( |> ) x f = f x
let ( @@ ) f x = f x

(* From here on it is plain OCaml. *)

(* What an input comes to that is not among those asked about. *)
let rec _excluded () : 'a = _excluded ()
let _outcome = function Ok x -> x | Error raised -> raise raised

let failwith message = raise (Failure message)
let invalid_arg message = raise (Invalid_argument message)
let not b = if b then false else true
let ( != ) a b = not (a == b)
let min a b = if a <= b then a else b
let max a b = if a >= b then a else b
let ignore _ = ()
let fst (a, _) = a
let snd (_, b) = b
let rec ( @ ) front back = match front with [] -> back | x :: rest -> x :: (rest @ back)
let ( ^ ) a b = _implode (_explode a @ _explode b)

let ( ~+ ) (n : int) = n
let succ n = n + 1
let pred n = n - 1
let abs n = if n < 0 then -n else n
let max_int = 4611686018427387903
let min_int = -4611686018427387904

let _is_odd n = n mod 2 <> 0
let _half n = if _is_odd n then (n - 1) / 2 else n / 2

(* Above their last digits, all bits of a number are those of 0 or of -1. *)
let rec _bitwise combine a b =
  let bit = if combine (_is_odd a) (_is_odd b) then 1 else 0 in
  if (a = 0 || a = -1) && (b = 0 || b = -1) then -bit
  else bit + (2 * _bitwise combine (_half a) (_half b))

let ( land ) a b = _bitwise ( && ) a b
let ( lor ) a b = _bitwise ( || ) a b
let ( lxor ) a b = _bitwise ( <> ) a b
let lnot n = -1 - n
let rec ( lsl ) n places = if places <= 0 then n else (2 * n) lsl (places - 1)
let rec ( asr ) n places = if places <= 0 then n else _half n asr (places - 1)

let ( lsr ) n places =
  if n >= 0 || places <= 0 then n asr places else (_half n + max_int + 1) asr (places - 1)

let char_of_int n = if n < 0 || n > 255 then invalid_arg "char_of_int" else _character n
let string_of_bool b = if b then "true" else "false"
let bool_of_string_opt = function "true" -> Some true | "false" -> Some false | _ -> None

let bool_of_string text =
  match bool_of_string_opt text with Some b -> b | None -> invalid_arg "bool_of_string"

(* These two count below zero, where there is room for [min_int], and so never overflow. *)
let string_of_int n =
  let rec digits n after =
    let after = _character (48 - (n mod 10)) :: after in
    if n > -10 then after else digits (n / 10) after
  in
  _implode (if n < 0 then '-' :: digits n [] else digits (-n) [])

let int_of_string_opt text =
  let digit c =
    match c with
    | '0' .. '9' -> int_of_char c - 48
    | 'a' .. 'f' -> int_of_char c - 87
    | 'A' .. 'F' -> int_of_char c - 55
    | _ -> 16
  in
  (* A size may fill 63 bits, so it is kept as [size + min_int]. *)
  let rec read base size = function
    | [] -> Some size
    | '_' :: rest -> read base size rest
    | c :: rest ->
        let rec times count product =
          if count = 0 then Some product
          else if size >= 0 || product > max_int - (size - min_int) then None
          else times (count - 1) (product + (size - min_int))
        in
        if digit c >= base then None
        else match times base (min_int + digit c) with Some size -> read base size rest | None -> None
  in
  let sign, unsigned =
    match _explode text with '-' :: rest -> (-1, rest) | '+' :: rest | rest -> (1, rest)
  in
  (* After a prefix, a number may fill all 63 bits, and wraps round. *)
  let base, wraps, digits =
    match unsigned with
    | '0' :: ('x' | 'X') :: rest -> (16, true, rest)
    | '0' :: ('o' | 'O') :: rest -> (8, true, rest)
    | '0' :: ('b' | 'B') :: rest -> (2, true, rest)
    | '0' :: ('u' | 'U') :: rest -> (10, true, rest)
    | _ -> (10, false, unsigned)
  in
  match (digits, read base min_int digits) with
  | ([] | '_' :: _), _ | _, None -> None
  | _, Some size when size < 0 -> Some (sign * (size - min_int))
  | _, Some 0 -> if wraps || sign < 0 then Some min_int else None
  | _, Some size -> if wraps then Some (sign * (size + min_int)) else None

let int_of_string text =
  match int_of_string_opt text with Some n -> n | None -> failwith "int_of_string"

module Either = struct
  type ('a, 'b) t = Left of 'a | Right of 'b

  let left x = Left x
  let right x = Right x
  let is_left = function Left _ -> true | Right _ -> false
  let is_right = function Left _ -> false | Right _ -> true
  let find_left = function Left x -> Some x | Right _ -> None
  let find_right = function Left _ -> None | Right x -> Some x
  let map_left f = function Left x -> Left (f x) | Right x -> Right x
  let map_right f = function Left x -> Left x | Right x -> Right (f x)
  let map ~left ~right = function Left x -> Left (left x) | Right x -> Right (right x)
  let fold ~left ~right = function Left x -> left x | Right x -> right x
  let iter ~left ~right either : unit = fold ~left ~right either
  let for_all ~left ~right either : bool = fold ~left ~right either

  let equal ~left ~right (a : ('a, 'b) t) (b : ('a, 'b) t) =
    match (a, b) with Left x, Left y -> left x y | Right x, Right y -> right x y | _ -> false

  let compare ~left ~right (a : ('a, 'b) t) (b : ('a, 'b) t) =
    match (a, b) with
    | Left x, Left y -> left x y
    | Right x, Right y -> right x y
    | Left _, Right _ -> -1
    | Right _, Left _ -> 1
end

