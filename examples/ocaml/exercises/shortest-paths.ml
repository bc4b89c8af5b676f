(* Dijkstra's and Kruskal's algorithms, with the library's maps and sets. *)

module Names = Map.Make (String)

module Frontier = Set.Make (struct
  type t = int * string
  let compare = compare
end)

let roads = [ ("a", "b", 7); ("a", "c", 9); ("a", "f", 14); ("b", "c", 10); ("c", "f", 2); ("e", "f", 9) ]

let neighbours edges v =
  List.filter_map (fun (a, b, w) -> if a = v then Some (b, w) else if b = v then Some (a, w) else None) edges

let dijkstra edges source =
  let rec loop settled frontier =
    match Frontier.min_elt_opt frontier with
    | None -> settled
    | Some ((d, v) as nearest) ->
      let frontier = Frontier.remove nearest frontier in
      if Names.mem v settled then loop settled frontier
      else
        neighbours edges v
        |> List.fold_left (fun fr (u, w) -> Frontier.add (d + w, u) fr) frontier
        |> loop (Names.add v d settled)
  in
  loop Names.empty (Frontier.singleton (0, source))

let kruskal edges =
  let rec root parents v = match Names.find v parents with p -> root parents p | exception Not_found -> v in
  let consider (parents, tree) ((a, b, _) as edge) =
    let ra = root parents a and rb = root parents b in
    if ra = rb then (parents, tree) else (Names.add ra rb parents, edge :: tree)
  in
  List.sort (fun (_, _, v) (_, _, w) -> v - w) edges |> List.fold_left consider (Names.empty, []) |> snd

(* Try:
   Names.bindings (dijkstra roads "a")
   Names.find "z" (dijkstra roads "a")
   kruskal roads
*)
