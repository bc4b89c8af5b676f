(* Colouring an undirected graph, and finding its components. *)

type colour = Red | Green | Blue

module Graph = struct
  type t = { nodes : int list; edges : (int * int) list }

  let of_edges edges =
    let sources, targets = List.split edges in
    { nodes = List.sort_uniq Int.compare (sources @ targets); edges }

  let adjacent g a b = List.mem (a, b) g.edges || List.mem (b, a) g.edges
  let cycle n = of_edges (List.init n (fun i -> (i, (i + 1) mod n)))
end

let colour palette (g : Graph.t) =
  let rec go chosen = function
    | [] -> Some (List.rev chosen)
    | v :: todo ->
      let free c = List.for_all (fun (u, d) -> c <> d || not (Graph.adjacent g u v)) chosen in
      List.find_map (fun c -> if free c then go ((v, c) :: chosen) todo else None) palette
  in
  go [] g.Graph.nodes

let components g =
  let open Graph in
  let join groups v =
    let near, far = List.partition (List.exists (adjacent g v)) groups in
    List.sort compare (v :: List.flatten near) :: far
  in
  List.fold_left join [] g.nodes

(* Try:
   Graph.cycle 3
   colour [Red; Green] (Graph.cycle 5)
   colour [Red; Green; Blue] (Graph.cycle 5)
   components (Graph.of_edges [(1, 4); (2, 3); (5, 4)])
*)
