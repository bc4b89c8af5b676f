(* Matrices as lists of rows. *)

type matrix = int list list

let rec transpose = function
  | [] | [] :: _ -> []
  | rows -> List.map List.hd rows :: transpose (List.map List.tl rows)

let dot = List.fold_left2 (fun sum a b -> sum + a * b) 0
let multiply (a : matrix) (b : matrix) : matrix = List.map (fun row -> List.map (dot row) (transpose b)) a
let identity n = List.init n (fun i -> List.init n (fun j -> if i = j then 1 else 0))

let rec power m = function
  | 0 -> identity (List.length m)
  | n when n land 1 = 0 -> power (multiply m m) (n lsr 1)
  | n -> multiply m (power m (n - 1))

let rec determinant = function
  | [] -> 1
  | top :: rows ->
    let minor j = List.map (List.filteri (fun k _ -> k <> j)) rows in
    top
    |> List.mapi (fun j x -> (if j mod 2 = 0 then x else -x) * determinant (minor j))
    |> List.fold_left ( + ) 0

(* Try:
   transpose [[1; 2; 3]; [4; 5; 6]]
   transpose [[1; 2]; [3]]
   power [[1; 1]; [1; 0]] 30
   determinant [[2; -3; 1]; [2; 0; -1]; [1; 4; 5]]
   dot [1] [1; 2]
*)
