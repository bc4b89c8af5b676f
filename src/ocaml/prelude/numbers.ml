(* Floats and integers of a fixed size. One value stands for all of a type, so an operation may as well
   give its argument. Comparing two gives any answer. *)

type float

external _float : float = "Any"

let _unary (x : float) = x
let _binary (x : float) (_ : float) = x
let infinity = _float and neg_infinity = _float and nan = _float and max_float = _float
let min_float = _float and epsilon_float = _float
let ( ~-. ) = _unary and ( ~+. ) = _unary and abs_float = _unary and sqrt = _unary and exp = _unary
let log = _unary and log10 = _unary and expm1 = _unary and log1p = _unary and cos = _unary and sin = _unary
let tan = _unary and acos = _unary and asin = _unary and atan = _unary and cosh = _unary and sinh = _unary
let tanh = _unary and acosh = _unary and asinh = _unary and atanh = _unary and ceil = _unary
let floor = _unary
let ( +. ) = _binary and ( -. ) = _binary and ( *. ) = _binary and ( /. ) = _binary and ( ** ) = _binary
let atan2 = _binary and hypot = _binary and copysign = _binary and mod_float = _binary
let float_of_int (_ : int) = _float
let float = float_of_int
let float_of_string_opt (_ : string) : float option = _any ()
let float_of_string (_ : string) = if _any () then _float else failwith "float_of_string"

external int_of_float : float -> int = "Any"
external truncate : float -> int = "Any"
external string_of_float : float -> string = "Any"

module Float = struct
  type t = float

  let zero = _float and one = _float and minus_one = _float and pi = _float and epsilon = _float
  let infinity = _float and neg_infinity = _float and nan = _float and max_float = _float
  let min_float = _float
  let neg = _unary and abs = _unary and succ = _unary and pred = _unary and round = _unary
  let trunc = _unary and cbrt = _unary and exp2 = _unary and log2 = _unary and sqrt = _unary
  let exp = _unary and log = _unary and log10 = _unary and expm1 = _unary and log1p = _unary
  let cos = _unary and sin = _unary and tan = _unary and acos = _unary and asin = _unary and atan = _unary
  let cosh = _unary and sinh = _unary and tanh = _unary and acosh = _unary and asinh = _unary
  let atanh = _unary and ceil = _unary and floor = _unary
  let add = _binary and sub = _binary and mul = _binary and div = _binary and rem = _binary
  let pow = _binary and atan2 = _binary and hypot = _binary and copy_sign = _binary and min = _binary
  let max = _binary
  let of_int = float_of_int and to_int = int_of_float and to_string = string_of_float
  let of_string = float_of_string and of_string_opt = float_of_string_opt

  external is_nan : t -> bool = "Any"
  external is_integer : t -> bool = "Any"
  external is_finite : t -> bool = "Any"

  let equal (x : t) y = x = y
  let compare (x : t) y = compare x y
end

type int32
type int64
type nativeint

external _int32 : int32 = "Any"
external _int64 : int64 = "Any"
external _nativeint : nativeint = "Any"

module Fixed (Size : sig type t val zero : t end) = struct
  include Size

  let _unary (x : t) = x
  let _binary (x : t) (_ : t) = x
  let _shift (x : t) (_ : int) = x
  let one = zero and minus_one = zero and max_int = zero and min_int = zero
  let neg = _unary and succ = _unary and pred = _unary and abs = _unary and lognot = _unary
  let add = _binary and sub = _binary and mul = _binary and logand = _binary and logor = _binary
  let logxor = _binary and min = _binary and max = _binary
  let shift_left = _shift and shift_right = _shift and shift_right_logical = _shift
  let div (x : t) (_ : t) = if _any () then x else raise Division_by_zero
  let rem = div and unsigned_div = div and unsigned_rem = div
  let of_int (_ : int) = zero
  let of_float (_ : float) = zero
  let to_float (_ : t) = _float
  let to_int (_ : t) : int = _any ()
  let to_string (_ : t) : string = _any ()
  let of_string_opt (_ : string) : t option = _any ()
  let of_string (_ : string) = if _any () then zero else failwith (_any ())
  let equal (x : t) y = x = y
  let compare (x : t) y = compare x y
end

module Int32 = Fixed (struct type t = int32 let zero = _int32 end)
module Int64 = Fixed (struct type t = int64 let zero = _int64 end)
module Nativeint = Fixed (struct type t = nativeint let zero = _nativeint end)

