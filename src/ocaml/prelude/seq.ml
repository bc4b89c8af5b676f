module Seq = struct
  type 'a t = unit -> 'a node
  and 'a node = Nil | Cons of 'a * 'a t

  let empty : 'a t = fun () -> Nil
  let cons x rest : 'a t = fun () -> Cons (x, rest)
  let return x = cons x empty

  let rec append (front : 'a t) (back : 'a t) : 'a t =
   fun () -> match front () with Nil -> back () | Cons (x, rest) -> Cons (x, append rest back)

  let rec map f (items : 'a t) : 'b t =
   fun () -> match items () with Nil -> Nil | Cons (x, rest) -> Cons (f x, map f rest)

  let rec filter_map f (items : 'a t) : 'b t =
   fun () ->
    match items () with
    | Nil -> Nil
    | Cons (x, rest) -> (
        match f x with Some y -> Cons (y, filter_map f rest) | None -> filter_map f rest ())

  let filter keeps items = filter_map (fun x -> if keeps x then Some x else None) items

  let rec flat_map f (items : 'a t) : 'b t =
   fun () -> match items () with Nil -> Nil | Cons (x, rest) -> append (f x) (flat_map f rest) ()

  let concat_map = flat_map
  let concat (parts : 'a t t) = flat_map (fun part -> part) parts

  let rec fold_left f total (items : 'b t) =
    match items () with Nil -> total | Cons (x, rest) -> fold_left f (f total x) rest

  let iter f items = fold_left (fun () x -> f x) () items

  let rec unfold step seed : 'a t =
   fun () -> match step seed with None -> Nil | Some (x, next) -> Cons (x, unfold step next)
end

