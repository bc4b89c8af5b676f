(* A field as a signature, and polynomials over any. *)

module type FIELD = sig
  type t
  val zero : t
  val of_int : int -> t
  val ( + ) : t -> t -> t
  val ( * ) : t -> t -> t
  val ( / ) : t -> t -> t
  val to_string : t -> string
end

module Fraction : FIELD = struct
  type t = { num : int; den : int }

  let rec gcd a b = if b = 0 then a else gcd b (a mod b)

  let make num den =
    if den = 0 then raise Division_by_zero;
    let g = gcd (abs num) (abs den) * compare den 0 in
    { num = num / g; den = den / g }

  let of_int n = make n 1
  let zero = of_int 0
  let ( + ) a b = make (a.num * b.den + b.num * a.den) (a.den * b.den)
  let ( / ) a b = make (a.num * b.den) (a.den * b.num)
  let ( * ) a b = make (a.num * b.num) (a.den * b.den)

  let to_string = function
    | { num; den = 1 } -> string_of_int num
    | { num; den } -> String.concat "/" (List.map string_of_int [ num; den ])
end

module Polynomial (F : FIELD) = struct
  let eval p x = List.fold_right (fun c acc -> F.(c + x * acc)) p F.zero
  let integral p = F.zero :: List.mapi (fun i c -> let open F in c / of_int (succ i)) p
end

module P = Polynomial (Fraction)

(* Try:
   Fraction.(to_string (of_int 1 / of_int 6 + of_int 1 / of_int (-2)))
   Fraction.(to_string (P.eval (P.integral (List.map of_int [1; 1; 1])) (of_int 2)))
   Fraction.of_int 3
   Fraction.(zero / zero)
*)
