(* Satisfiability of clauses, with unit propagation. A literal is a number, negative if negated. *)

let assume lit clauses =
  clauses |> List.filter (fun c -> not (List.mem lit c)) |> List.map (List.filter (fun l -> l <> -lit))

let rec solve ?(trail = []) clauses =
  let branch lit = solve ~trail:(lit :: trail) (assume lit clauses) in
  match List.sort List.compare_lengths clauses with
  | [] -> Some (List.rev trail)
  | [] :: _ -> None
  | [ lit ] :: _ -> branch lit
  | (lit :: _) :: _ ->
    begin match branch lit with
      | None -> branch (-lit)
      | found -> found
    end

(* Try:
   solve [[1; 2]; [-1; 3]; [-3; -2]; [-1; 2]]
   solve [[1; 2]; [-1; 2]; [1; -2]; [-1; -2]]
   solve []
*)
