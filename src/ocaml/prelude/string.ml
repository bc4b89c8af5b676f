module Char = struct
  type t = char

  let code = int_of_char
  let chr n = if n < 0 || n > 255 then invalid_arg "Char.chr" else _character n
  let equal (a : t) b = a = b
  let compare (a : t) (b : t) = code a - code b
  let lowercase_ascii c = match c with 'A' .. 'Z' -> _character (code c + 32) | _ -> c
  let uppercase_ascii c = match c with 'a' .. 'z' -> _character (code c - 32) | _ -> c

  let unsafe_chr n = if n < 0 || n > 255 then _any () else _character n
  let hash (_ : t) : int = _any ()
  let _alone c = _implode [ c ]

  (* A character as it is written between two of [quote]. *)
  let _escape quote c =
    match c with
    | '\n' -> [ '\\'; 'n' ]
    | '\t' -> [ '\\'; 't' ]
    | '\r' -> [ '\\'; 'r' ]
    | '\b' -> [ '\\'; 'b' ]
    | ' ' .. '~' -> if c = quote || c = '\\' then [ '\\'; c ] else [ c ]
    | _ -> '\\' :: List.map (fun unit -> _character (48 + (code c / unit mod 10))) [ 100; 10; 1 ]

  let escaped c = _implode (_escape '\'' c)
  let _quoted c = "'" ^ escaped c ^ "'"
end

module String = struct
  type t = string

  let empty = ""
  let length text = List.length (_explode text)
  let cat = ( ^ )
  let equal (a : t) b = a = b

  let get text i =
    match if i < 0 then None else List._at (_explode text) i with
    | Some c -> c
    | None -> invalid_arg "index out of bounds"

  let _longest = 144115188075855863
  let init count f = if count < 0 || count > _longest then invalid_arg "Bytes.create" else _implode (List.init count f)
  let make count c = init count (fun _ -> c)

  let sub text start count =
    if start < 0 || count < 0 || start + count > length text then invalid_arg "String.sub / Bytes.sub"
    else _implode (List._take count (List._drop start (_explode text)))

  let rec concat between = function
    | [] -> ""
    | [ last ] -> last
    | part :: parts -> part ^ between ^ concat between parts

  let map f text = _implode (List.map f (_explode text))
  let mapi f text = _implode (List.mapi f (_explode text))
  let iter f text = List.iter f (_explode text)
  let iteri f text = List.iteri f (_explode text)
  let fold_left f total text = List.fold_left f total (_explode text)
  let fold_right f text total = List.fold_right f (_explode text) total
  let for_all holds text = List.for_all holds (_explode text)
  let exists holds text = List.exists holds (_explode text)
  let uppercase_ascii text = map Char.uppercase_ascii text
  let lowercase_ascii text = map Char.lowercase_ascii text
  let _map_first f text = match _explode text with [] -> "" | c :: rest -> _implode (f c :: rest)
  let capitalize_ascii text = _map_first Char.uppercase_ascii text
  let uncapitalize_ascii text = _map_first Char.lowercase_ascii text
  let escaped text = _implode (List.concat_map (Char._escape '"') (_explode text))

  let trim text =
    let rec skip = function (' ' | '\t' .. '\n' | '\012' .. '\r') :: rest -> skip rest | rest -> rest in
    _implode (List.rev (skip (List.rev (skip (_explode text)))))

  let split_on_char separator text =
    let add c (part, parts) = if c = separator then ([], _implode part :: parts) else (c :: part, parts) in
    let first, others = fold_right add text ([], []) in
    _implode first :: others

  let rec _begins (start : char list) whole =
    match (start, whole) with a :: start, b :: whole -> a = b && _begins start whole | [], _ -> true | _ -> false

  let starts_with ~prefix text = _begins (_explode prefix) (_explode text)
  let ends_with ~suffix text = _begins (List.rev (_explode suffix)) (List.rev (_explode text))

  (* Searches. The first character has position [i], and each next one is [step] further. *)

  let rec _search (wanted : char) i step = function
    | [] -> None
    | c :: rest -> if c = wanted then Some i else _search wanted (i + step) step rest

  let _refuse name = invalid_arg ("String." ^ name ^ " / Bytes." ^ name)

  let _forwards name text i c =
    if i < 0 || i > length text then _refuse name else _search c i 1 (List._drop i (_explode text))

  let _backwards name text i c =
    if i < -1 || i >= length text then _refuse name
    else _search c i (-1) (List.rev (List._take (i + 1) (_explode text)))

  let index_opt text c = _search c 0 1 (_explode text)
  let index text c = List._found (index_opt text c)
  let index_from_opt text i c = _forwards "index_from_opt" text i c
  let index_from text i c = List._found (_forwards "index_from" text i c)
  let rindex_from_opt text i c = _backwards "rindex_from_opt" text i c
  let rindex_from text i c = List._found (_backwards "rindex_from" text i c)
  let rindex_opt text c = rindex_from_opt text (length text - 1) c
  let rindex text c = List._found (rindex_opt text c)
  let contains text c = exists (fun own -> own = c) text
  let contains_from text i c = Option.is_some (_forwards "contains_from" text i c)

  let rcontains_from text i c =
    if i < 0 then _refuse "rcontains_from" else Option.is_some (_backwards "rcontains_from" text i c)

  let to_seq text = List.to_seq (_explode text)
  let to_seqi text = List.to_seq (List.mapi (fun i c -> (i, c)) (_explode text))
  let of_seq characters = _implode (List.of_seq characters)
  let _items text = _explode text
  let _itself (text : string) = text
  let _quoted text = "\"" ^ escaped text ^ "\""
  let hash (_ : t) : int = _any ()

  let unsafe_get text i =
    match if i < 0 then None else List._at (_explode text) i with Some c -> c | None -> _any ()

  let _size (Bytes_ { length_; _ }) = length_
  let _bytes length_ = Bytes_ { length_; bytes_ = () }
  let to_bytes text = _bytes (length text)
  let of_bytes bytes : string = if _size bytes = 0 then "" else _any ()
  let _fits start count length = start >= 0 && count >= 0 && start <= length - count

  let blit text start onto at count =
    if not (_fits start count (length text) && _fits at count (_size onto)) then
      invalid_arg "String.blit / Bytes.blit_string"

  let compare (a : t) b = compare a b
end

