(* Run-length encoding, and back. *)

type 'a run = One of 'a | Many of int * 'a

let rec compress = function
  | a :: (b :: _ as rest) when a = b -> compress rest
  | a :: rest -> a :: compress rest
  | [] -> []

let encode l =
  let add x = function
    | One y :: runs when x = y -> Many (2, x) :: runs
    | Many (n, y) :: runs when x = y -> Many (n + 1, x) :: runs
    | runs -> One x :: runs
  in
  List.fold_right add l []

let decode runs =
  runs |> List.concat_map (function One x -> [ x ] | Many (n, x) -> List.init n (fun _ -> x))

(* Try:
   compress [1; 1; 2; 3; 3; 3; 1]
   encode ['a'; 'a'; 'b'; 'c'; 'c'; 'c']
   decode [Many (3, "no"); One "yes"]
   decode [Many (-1, 0)]
*)
