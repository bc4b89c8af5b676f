(* The n queens, by backtracking. *)

let safe col placed =
  let rec check distance = function
    | [] -> true
    | c :: rest -> c <> col && abs (c - col) <> distance && check (distance + 1) rest
  in
  check 1 placed

let all n =
  let columns = List.init n succ in
  let extend placed = List.filter_map (fun c -> if safe c placed then Some (c :: placed) else None) columns in
  List.fold_left (fun boards _ -> List.concat_map extend boards) [ [] ] columns

let first n =
  let rec place placed col ~success ~failure =
    if List.length placed = n then success placed
    else if col > n then failure ()
    else
      let next () = place placed (col + 1) ~success ~failure in
      if safe col placed then place (col :: placed) 1 ~success ~failure:next else next ()
  in
  place [] 1 ~success:Option.some ~failure:(fun () -> None)

(* Try:
   all 4
   List.length (all 5)
   first 6, first 3
*)
