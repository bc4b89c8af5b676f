let rec largest l =
  match l with
  | x :: y :: rest -> max x (largest (y :: rest))
  | _ -> List.hd l
