(** A stack that is never empty. *)
type t

val one : int -> t
val push : int -> t -> t
val top : t -> int
