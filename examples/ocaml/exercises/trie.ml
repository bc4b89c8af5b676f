(* Tries: a recursive record. *)

type 'v trie = { value : 'v option; children : (char * 'v trie) list }

let empty = { value = None; children = [] }
let letters s = List.of_seq (String.to_seq s)

let add word v trie =
  let rec go t = function
    | [] -> { t with value = Some v }
    | c :: cs ->
      let child = try List.assoc c t.children with Not_found -> empty in
      { t with children = (c, go child cs) :: List.remove_assoc c t.children }
  in
  go trie (letters word)

let ( let* ) = Option.bind

let find word trie =
  let rec go t = function
    | [] -> t.value
    | c :: cs ->
      let* child = List.assoc_opt c t.children in
      go child cs
  in
  go trie (letters word)

let rec keys { value; children } =
  (if Option.is_some value then [ "" ] else [])
  @ List.concat_map (fun (c, t) -> List.map (( ^ ) (String.make 1 c)) (keys t)) children

let sample = empty |> add "to" 7 |> add "tea" 3 |> add "ten" 12

(* Try:
   add "a" true empty
   List.map (fun w -> find w sample) ["tea"; "te"; "x"]
   List.sort String.compare (keys sample)
*)
