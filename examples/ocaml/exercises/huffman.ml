(* Huffman codes. *)

type tree = Leaf of char | Fork of tree * tree
type bit = L | R

let rec build = function
  | [] -> invalid_arg "no symbols"
  | [ (_, t) ] -> t
  | (w1, t1) :: (w2, t2) :: rest -> build (List.merge compare [ (w1 + w2, Fork (t1, t2)) ] rest)

let tree_of weights = build (List.sort compare (List.map (fun (c, w) -> (w, Leaf c)) weights))

let rec codes = function
  | Leaf c -> [ (c, []) ]
  | Fork (l, r) ->
    let prefix b = List.map (fun (c, code) -> (c, b :: code)) in
    prefix L (codes l) @ prefix R (codes r)

let encode t text = List.concat_map (fun c -> List.assoc c (codes t)) (List.of_seq (String.to_seq text))

let decode t bits =
  let rec walk here bits =
    match (here, bits) with
    | Leaf c, [] -> String.make 1 c
    | Leaf c, _ -> String.make 1 c ^ walk t bits
    | Fork (next, _), L :: more | Fork (_, next), R :: more -> walk next more
    | Fork _, [] -> failwith "truncated"
  in
  walk t bits

let sample = tree_of [ ('a', 45); ('b', 13); ('c', 12); ('d', 16); ('e', 9) ]

(* Try:
   codes sample
   decode sample (encode sample "decade")
   encode sample "zebra"
   decode sample [R]
*)
