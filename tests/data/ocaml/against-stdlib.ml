(* Runs in OCaml, after the prelude has been defined there as [Ours]. Each function must give what
   the standard library's gives, and call its arguments in the same order. *)

let calls = ref []
let noted result = calls := Hashtbl.hash result :: !calls; result
let checks = ref 0

let outcome run =
  calls := [];
  let result = try Ok (Marshal.to_string (run ()) [ No_sharing ]) with e -> Error (Printexc.to_string e) in
  (result, !calls)

(* [use] applies a function to arguments that it draws, and gets the same draws both times. *)
let check name ours theirs use =
  let run f seed = Random.init seed; outcome (fun () -> use f) in
  match List.find_opt (fun seed -> run ours seed <> run theirs seed) (List.init 60 Fun.id) with
  | Some seed -> Printf.printf "%s differs with seed %d\n" name seed
  | None -> incr checks

let int () = Random.int 12 - 3
let list item = List.init (Random.int (1 + Random.int 14)) (fun _ -> item ())
let ints () = list int
let pairs () = list (fun () -> (int (), int ()))
let char () = " ab\tZ\"'\\\n\200\012\011".[Random.int 12]
let string () = String.of_seq (List.to_seq (list char))
let option () = if Random.bool () then Some (int ()) else None
let result () = if Random.bool () then Ok (int ()) else Error (int ())
let either () = if Random.bool () then Either.Left (int ()) else Either.Right (int ())
let value x = Hashtbl.hash (noted x) mod 7
let value2 x y = value (x, y)
let value3 x y z = value (x, y, z)
let test x = value x < 4
let test2 x y = test (x, y)
let maybe x = match value x with 0 | 1 -> None | n -> Some n
let order a b = ignore (noted (a, b)); compare (fst a) (fst b)
let note x = ignore (noted x)
let note2 x y = note (x, y)
let seq () = Seq.map noted (List.to_seq (ints ()))

let numeral () =
  let pick items = List.nth items (Random.int (List.length items)) in
  pick [ ""; ""; "-"; "+" ] ^ pick [ ""; ""; "0x"; "0b"; "0o"; "0u"; "_" ]
  ^ pick [ ""; "1_0"; "17"; "f"; "9 "; "007"; "101" ]

let () =
  check "(land)" Ours.(land) (land) (fun f -> f (int () * 37) (int () * 11));
  check "(lor)" Ours.(lor) (lor) (fun f -> f (int () * 37) (int () * 11));
  check "(lxor)" Ours.(lxor) (lxor) (fun f -> f (int () * 37) (int () * 11));
  check "min" Ours.min min (fun f -> f (int () * 37) (int () * 11));
  check "max" Ours.max max (fun f -> f (int () * 37) (int () * 11));
  check "(lsl)" Ours.(lsl) (lsl) (fun f -> f (int () * 37) (Random.int 9));
  check "(asr)" Ours.(asr) (asr) (fun f -> f (int () * 37) (Random.int 9));
  check "(lsr)" Ours.(lsr) (lsr) (fun f -> f (int () * 37) (Random.int 9));
  check "lnot" Ours.lnot lnot (fun f -> f (int ()));
  check "abs" Ours.abs abs (fun f -> f (int ()));
  check "succ" Ours.succ succ (fun f -> f (int ()));
  check "pred" Ours.pred pred (fun f -> f (int ()));
  check "string_of_int" Ours.string_of_int string_of_int (fun f -> f (int () * 37));
  check "char_of_int" Ours.char_of_int char_of_int (fun f -> f (int () * 37));
  check "int_of_string" Ours.int_of_string int_of_string (fun f -> f (numeral ()));
  check "(^)" Ours.(^) (^) (fun f -> f (string ()) (string ()));
  check "List.length" Ours.List.length List.length (fun f -> f (ints ()));
  check "List.hd" Ours.List.hd List.hd (fun f -> f (ints ()));
  check "List.tl" Ours.List.tl List.tl (fun f -> f (ints ()));
  check "List.rev" Ours.List.rev List.rev (fun f -> f (ints ()));
  check "List.nth" Ours.List.nth List.nth (fun f -> f (ints ()) (int ()));
  check "List.compare_length_with" Ours.List.compare_length_with List.compare_length_with (fun f -> f (ints ()) (int ()));
  check "List.nth_opt" Ours.List.nth_opt List.nth_opt (fun f -> f (ints ()) (int ()));
  check "List.append" Ours.List.append List.append (fun f -> f (ints ()) (ints ()));
  check "List.rev_append" Ours.List.rev_append List.rev_append (fun f -> f (ints ()) (ints ()));
  check "List.compare_lengths" Ours.List.compare_lengths List.compare_lengths (fun f -> f (ints ()) (ints ()));
  check "List.combine" Ours.List.combine List.combine (fun f -> f (ints ()) (ints ()));
  check "List.split" Ours.List.split List.split (fun f -> f (pairs ()));
  check "List.concat" Ours.List.concat List.concat (fun f -> f (list ints));
  check "List.init" Ours.List.init List.init (fun f -> f (int ()) value);
  check "List.map" Ours.List.map List.map (fun f -> f value (ints ()));
  check "List.rev_map" Ours.List.rev_map List.rev_map (fun f -> f value (ints ()));
  check "List.mapi" Ours.List.mapi List.mapi (fun f -> f value2 (ints ()));
  check "List.iter" Ours.List.iter List.iter (fun f -> f note (ints ()));
  check "List.iteri" Ours.List.iteri List.iteri (fun f -> f note2 (ints ()));
  check "List.filter_map" Ours.List.filter_map List.filter_map (fun f -> f maybe (ints ()));
  check "List.find_map" Ours.List.find_map List.find_map (fun f -> f maybe (ints ()));
  check "List.concat_map" Ours.List.concat_map List.concat_map (fun f -> f (fun x -> [ x; value x ]) (ints ()));
  check "List.fold_left" Ours.List.fold_left List.fold_left (fun f -> f value2 0 (ints ()));
  check "List.fold_right" Ours.List.fold_right List.fold_right (fun f -> f value2 (ints ()) 0);
  check "List.fold_left_map" Ours.List.fold_left_map List.fold_left_map (fun f -> f (fun a x -> (value2 a x, a)) 0 (ints ()));
  check "List.map2" Ours.List.map2 List.map2 (fun f -> f value2 (ints ()) (ints ()));
  check "List.rev_map2" Ours.List.rev_map2 List.rev_map2 (fun f -> f value2 (ints ()) (ints ()));
  check "List.iter2" Ours.List.iter2 List.iter2 (fun f -> f note2 (ints ()) (ints ()));
  check "List.fold_left2" Ours.List.fold_left2 List.fold_left2 (fun f -> f value3 0 (ints ()) (ints ()));
  check "List.fold_right2" Ours.List.fold_right2 List.fold_right2 (fun f -> f value3 (ints ()) (ints ()) 0);
  check "List.for_all2" Ours.List.for_all2 List.for_all2 (fun f -> f test2 (ints ()) (ints ()));
  check "List.exists2" Ours.List.exists2 List.exists2 (fun f -> f test2 (ints ()) (ints ()));
  check "List.equal" Ours.List.equal List.equal (fun f -> f test2 (ints ()) (ints ()));
  check "List.compare" Ours.List.compare List.compare (fun f -> f order (pairs ()) (pairs ()));
  check "List.for_all" Ours.List.for_all List.for_all (fun f -> f test (ints ()));
  check "List.exists" Ours.List.exists List.exists (fun f -> f test (ints ()));
  check "List.find" Ours.List.find List.find (fun f -> f test (ints ()));
  check "List.find_opt" Ours.List.find_opt List.find_opt (fun f -> f test (ints ()));
  check "List.filter" Ours.List.filter List.filter (fun f -> f test (ints ()));
  check "List.partition" Ours.List.partition List.partition (fun f -> f test (ints ()));
  check "List.filteri" Ours.List.filteri List.filteri (fun f -> f test2 (ints ()));
  check "List.mem" Ours.List.mem List.mem (fun f -> f (int ()) (ints ()));
  check "List.memq" Ours.List.memq List.memq (fun f -> f (int ()) (ints ()));
  check "List.assoc" Ours.List.assoc List.assoc (fun f -> f (int ()) (pairs ()));
  check "List.assq" Ours.List.assq List.assq (fun f -> f (int ()) (pairs ()));
  check "List.assoc_opt" Ours.List.assoc_opt List.assoc_opt (fun f -> f (int ()) (pairs ()));
  check "List.assq_opt" Ours.List.assq_opt List.assq_opt (fun f -> f (int ()) (pairs ()));
  check "List.mem_assoc" Ours.List.mem_assoc List.mem_assoc (fun f -> f (int ()) (pairs ()));
  check "List.mem_assq" Ours.List.mem_assq List.mem_assq (fun f -> f (int ()) (pairs ()));
  check "List.remove_assoc" Ours.List.remove_assoc List.remove_assoc (fun f -> f (int ()) (pairs ()));
  check "List.remove_assq" Ours.List.remove_assq List.remove_assq (fun f -> f (int ()) (pairs ()));
  check "List.sort" Ours.List.sort List.sort (fun f -> f order (pairs ()));
  check "List.sort_uniq" Ours.List.sort_uniq List.sort_uniq (fun f -> f order (pairs ()));
  check "List.merge" Ours.List.merge List.merge (fun f -> f order (pairs ()) (pairs ()));
  check "Option.get" Ours.Option.get Option.get (fun f -> f (option ()));
  check "Option.is_none" Ours.Option.is_none Option.is_none (fun f -> f (option ()));
  check "Option.is_some" Ours.Option.is_some Option.is_some (fun f -> f (option ()));
  check "Option.to_list" Ours.Option.to_list Option.to_list (fun f -> f (option ()));
  check "Option.map" Ours.Option.map Option.map (fun f -> f note (option ()));
  check "Option.iter" Ours.Option.iter Option.iter (fun f -> f note (option ()));
  check "Option.bind" Ours.Option.bind Option.bind (fun f -> f (option ()) maybe);
  check "Option.equal" Ours.Option.equal Option.equal (fun f -> f test2 (option ()) (option ()));
  check "Option.compare" Ours.Option.compare Option.compare (fun f -> f value2 (option ()) (option ()));
  check "Result.get_ok" Ours.Result.get_ok Result.get_ok (fun f -> f (result ()));
  check "Result.get_error" Ours.Result.get_error Result.get_error (fun f -> f (result ()));
  check "Result.is_ok" Ours.Result.is_ok Result.is_ok (fun f -> f (result ()));
  check "Result.is_error" Ours.Result.is_error Result.is_error (fun f -> f (result ()));
  check "Result.to_option" Ours.Result.to_option Result.to_option (fun f -> f (result ()));
  check "Result.to_list" Ours.Result.to_list Result.to_list (fun f -> f (result ()));
  check "Result.map" Ours.Result.map Result.map (fun f -> f note (result ()));
  check "Result.map_error" Ours.Result.map_error Result.map_error (fun f -> f note (result ()));
  check "Result.iter" Ours.Result.iter Result.iter (fun f -> f note (result ()));
  check "Result.iter_error" Ours.Result.iter_error Result.iter_error (fun f -> f note (result ()));
  check "Result.compare" Ours.Result.compare Result.compare (fun f -> f ~ok:value2 ~error:( - ) (result ()) (result ()));
  check "Either.compare" Ours.Either.compare Either.compare (fun f -> f ~left:value2 ~right:( - ) (either ()) (either ()));
  check "Seq.map" Ours.Seq.map Seq.map (fun f -> List.of_seq (f value (seq ())));
  check "Seq.filter" Ours.Seq.filter Seq.filter (fun f -> List.of_seq (f test (seq ())));
  check "Seq.append" Ours.Seq.append Seq.append (fun f -> List.of_seq (f (seq ()) (seq ())));
  check "Seq.flat_map" Ours.Seq.flat_map Seq.flat_map (fun f -> List.of_seq (f (fun _ -> seq ()) (seq ())));
  check "Seq.fold_left" Ours.Seq.fold_left Seq.fold_left (fun f -> f value2 0 (seq ()));
  check "Char.code" Ours.Char.code Char.code (fun f -> f (char ()));
  check "Char.escaped" Ours.Char.escaped Char.escaped (fun f -> f (char ()));
  check "Char.lowercase_ascii" Ours.Char.lowercase_ascii Char.lowercase_ascii (fun f -> f (char ()));
  check "Char.uppercase_ascii" Ours.Char.uppercase_ascii Char.uppercase_ascii (fun f -> f (char ()));
  check "Char.chr" Ours.Char.chr Char.chr (fun f -> f (int () * 37));
  check "Char.compare" Ours.Char.compare Char.compare (fun f -> f (char ()) (char ()));
  check "String.length" Ours.String.length String.length (fun f -> f (string ()));
  check "String.trim" Ours.String.trim String.trim (fun f -> f (string ()));
  check "String.escaped" Ours.String.escaped String.escaped (fun f -> f (string ()));
  check "String.uppercase_ascii" Ours.String.uppercase_ascii String.uppercase_ascii (fun f -> f (string ()));
  check "String.lowercase_ascii" Ours.String.lowercase_ascii String.lowercase_ascii (fun f -> f (string ()));
  check "String.capitalize_ascii" Ours.String.capitalize_ascii String.capitalize_ascii (fun f -> f (string ()));
  check "String.uncapitalize_ascii" Ours.String.uncapitalize_ascii String.uncapitalize_ascii (fun f -> f (string ()));
  check "String.get" Ours.String.get String.get (fun f -> f (string ()) (int ()));
  check "String.make" Ours.String.make String.make (fun f -> f (int ()) (char ()));
  check "String.init" Ours.String.init String.init (fun f -> f (int ()) (fun i -> Char.chr (value i)));
  check "String.sub" Ours.String.sub String.sub (fun f -> f (string ()) (int ()) (int ()));
  check "String.concat" Ours.String.concat String.concat (fun f -> f (string ()) (list string));
  check "String.split_on_char" Ours.String.split_on_char String.split_on_char (fun f -> f (char ()) (string ()));
  check "String.map" Ours.String.map String.map (fun f -> f noted (string ()));
  check "String.for_all" Ours.String.for_all String.for_all (fun f -> f test (string ()));
  check "String.exists" Ours.String.exists String.exists (fun f -> f test (string ()));
  check "String.fold_right" Ours.String.fold_right String.fold_right (fun f -> f value2 (string ()) 0);
  check "String.index" Ours.String.index String.index (fun f -> f (string ()) (char ()));
  check "String.index_opt" Ours.String.index_opt String.index_opt (fun f -> f (string ()) (char ()));
  check "String.rindex" Ours.String.rindex String.rindex (fun f -> f (string ()) (char ()));
  check "String.rindex_opt" Ours.String.rindex_opt String.rindex_opt (fun f -> f (string ()) (char ()));
  check "String.contains" Ours.String.contains String.contains (fun f -> f (string ()) (char ()));
  check "String.index_from" Ours.String.index_from String.index_from (fun f -> f (string ()) (int ()) (char ()));
  check "String.index_from_opt" Ours.String.index_from_opt String.index_from_opt (fun f -> f (string ()) (int ()) (char ()));
  check "String.rindex_from" Ours.String.rindex_from String.rindex_from (fun f -> f (string ()) (int ()) (char ()));
  check "String.rindex_from_opt" Ours.String.rindex_from_opt String.rindex_from_opt (fun f -> f (string ()) (int ()) (char ()));
  check "String.contains_from" Ours.String.contains_from String.contains_from (fun f -> f (string ()) (int ()) (char ()));
  check "String.rcontains_from" Ours.String.rcontains_from String.rcontains_from (fun f -> f (string ()) (int ()) (char ()));
  check "String.starts_with" Ours.String.starts_with String.starts_with (fun f -> f ~prefix:(String.make (Random.int 2) 'a') (string ()));
  check "String.ends_with" Ours.String.ends_with String.ends_with (fun f -> f ~suffix:(String.make (Random.int 2) 'a') (string ()))

(* The shape of a tree, whose nodes end with their right side and their height. *)
let rec shape tree =
  if Obj.is_int tree then "."
  else "(" ^ shape (Obj.field tree 0) ^ shape (Obj.field tree (Obj.size tree - 2)) ^ ")"

let number () = Random.int 60

(* Each of these makes a tree by a run of random operations, and asks it everything. *)
module Sets (S : Set.S with type elt = int) = struct
  let rec make depth =
    let inner () = make (depth - 1) in
    match if depth = 0 then 0 else Random.int 11 with
    | 0 -> S.of_list (list number @ list number)
    | 1 -> List.fold_right S.add (list number) (inner ())
    | 2 -> List.fold_right S.remove (list number) (inner ())
    | 3 | 4 -> S.union (inner ()) (inner ())
    | 5 -> if Random.bool () then S.inter (inner ()) (inner ()) else S.diff (inner ()) (inner ())
    | 6 -> S.filter (fun x -> value x > 0) (inner ())
    | 7 -> (if Random.bool () then fst else snd) (S.partition test (inner ()))
    | 8 -> S.map (fun x -> if value x > 0 then x else x * 7 mod 60) (inner ())
    | 9 -> S.filter_map (fun x -> match value x with 0 -> None | 1 -> Some (x + 3) | _ -> Some x) (inner ())
    | _ -> let below, _, above = S.split (number ()) (inner ()) in if Random.bool () then below else above

  let run () =
    let a = make 4 and b = make 1 and x = number () in
    ( (shape (Obj.repr a), S.elements a, S.cardinal a, S.mem x a, S.min_elt_opt a, S.max_elt_opt a, S.choose_opt a),
      (S.compare a b, S.equal a b, S.subset b a, S.disjoint a b, S.fold value2 a 0, S.for_all test a, S.exists test a),
      (S.find_first_opt (fun y -> noted y > x) a, S.find_last_opt (fun y -> noted y < x) a, S.find_opt x a),
      (List.of_seq (S.to_seq_from x a), List.of_seq (S.to_rev_seq a)) )
end

module Maps (M : Map.S with type key = int) = struct
  let rec make depth =
    let inner () = make (depth - 1) in
    match if depth = 0 then 0 else Random.int 9 with
    | 0 -> M.of_seq (List.to_seq (List.map (fun k -> (k, int ())) (list number @ list number)))
    | 1 -> List.fold_right (fun k -> M.update k maybe) (list number) (inner ())
    | 2 -> List.fold_right M.remove (list number) (inner ())
    | 3 -> M.union (fun k a b -> maybe (k, a, b)) (inner ()) (inner ())
    | 4 -> M.merge (fun k a b -> maybe (k, a, b)) (inner ()) (inner ())
    | 5 -> M.filter (fun k v -> value2 k v > 0) (inner ())
    | 6 -> fst (M.partition test2 (inner ()))
    | 7 -> M.mapi value2 (inner ())
    | _ -> M.filter_map (fun k v -> maybe (k, v)) (inner ())

  let run () =
    let a = make 4 and b = make 1 and x = number () in
    ( (shape (Obj.repr a), M.bindings a, M.cardinal a, M.find_opt x a, M.min_binding_opt a, M.max_binding_opt a),
      (M.compare value2 a b, M.equal test2 a a, M.fold value3 a 0, M.for_all test2 a, M.exists test2 a) )
end

module Our_sets = Sets (Ours.Set.Make (Int))
module Their_sets = Sets (Set.Make (Int))
module Our_maps = Maps (Ours.Map.Make (Int))
module Their_maps = Maps (Map.Make (Int))

let () =
  check "Set" Our_sets.run Their_sets.run (fun run -> List.init 10 (fun _ -> run ()));
  check "Map" Our_maps.run Their_maps.run (fun run -> List.init 10 (fun _ -> run ()));
  Printf.printf "%d checks agree\n" !checks
