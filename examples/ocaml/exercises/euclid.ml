(* Euclid's algorithm and modular arithmetic. *)

let rec gcd a b = if b = 0 then abs a else gcd b (a mod b)
let lcm a b = a / gcd a b * b

let rec bezout a b =
  if b = 0 then (a, 1, 0)
  else
    let g, u, v = bezout b (a mod b) in
    (g, v, u - a / b * v)

let inverse a ~modulus =
  match bezout a modulus with
  | 1, u, _ -> Ok ((u mod modulus + modulus) mod modulus)
  | g, _, _ -> Error ("common factor " ^ string_of_int g)

let rec pow_mod b e m =
  if e = 0 then 1
  else
    let h = pow_mod (b * b mod m) (e / 2) m in
    if e mod 2 = 1 then b * h mod m else h

(* Try:
   gcd (-1071) 462, lcm 21 6
   lcm 0 0
   bezout 240 46
   inverse 17 ~modulus:3120, inverse ~modulus:12 8
   pow_mod 2 1_000_000 1_000_003
*)
