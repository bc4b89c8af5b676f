(* Roman numerals and other bases. *)

let symbols =
  [ 1000, "M"; 900, "CM"; 500, "D"; 400, "CD"; 100, "C"; 90, "XC";
    50, "L"; 40, "XL"; 10, "X"; 9, "IX"; 5, "V"; 4, "IV"; 1, "I" ]

let rec roman n =
  if n < 0 then invalid_arg "roman"
  else match List.find_opt (fun (v, _) -> v <= n) symbols with
    | None -> ""
    | Some (v, s) -> s ^ roman (n - v)

let rec in_base b n =
  let digit = String.sub "0123456789abcdef" (n mod b) 1 in
  if n < b then digit else in_base b (n / b) ^ digit

let rec gray = function
  | 0 -> [ "" ]
  | n -> let g = gray (n - 1) in List.map ((^) "0") g @ List.rev_map ((^) "1") g

(* Try:
   roman 1994
   roman (-1)
   in_base 2 37, in_base 16 0xbeef
   in_base 20 19
   gray 3
*)
