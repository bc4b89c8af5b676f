let rec largest = function
  | [] -> failwith "largest"
  | [x] -> x
  | x :: rest -> let y = largest rest in if x > y then x else y
