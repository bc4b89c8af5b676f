module M = struct
  type t = A | B of { n : int }
  type r = { x : t }
  exception E
  module Inner = struct exception F of t let v = A end
  let fail () = raise E
end
module N : module type of M = struct
  type t = A | B of { n : int }
  type r = { x : t }
  exception E
  module Inner = struct exception F of t let v = B { n = 2 } end
  let fail () = raise E
end
module Same : module type of struct include M end = M
module Catch (X : module type of M) = struct
  let run f = try f () with X.E -> 1 | X.Inner.F _ -> 2 | _ -> 3
end
module C = Catch (N)
module Stop = struct exception E end
module Halt : module type of Stop = struct exception E end
module More : sig include module type of List val second : 'a list -> 'a end = struct
  include List
  let second l = hd (tl l)
end
module type ORDER = sig type t val compare : t -> t -> int end
module Heap (X : ORDER) = struct
  exception Empty
  type t = Leaf | Top of X.t
  let top = function Leaf -> raise Empty | Top x -> x
end
module H = Heap (Int)
module K = Heap (Int)
module Bag (X : ORDER) = struct module S = Set.Make (X) let one = S.singleton end
let size (s : Set.Make(Int).t) = let module S = Set.Make (Int) in S.cardinal s
module B = Bag (Int)
module G (X : ORDER) = struct type t = G of X.t let get (G x) = x end
type early = G(Char).t
module GC = G (Char)
let top (h : Heap(Int).t) = match h with Leaf -> 0 | Top n -> n
let own_exception () = try N.fail () with M.E -> 1 | N.E -> 2
let only_exceptions () = try raise Halt.E with Stop.E -> 1 | Halt.E -> 2
let own_type () = match { N.x = N.Inner.v } with { x = N.B { n } } -> n | _ -> 0
let included () = (Same.A = M.A, try Same.fail () with M.E -> true)
let parameter () = (C.run N.fail, C.run M.fail, C.run (fun () -> raise (N.Inner.F N.A)))
let extended () = More.second (More.rev [1; 2; 3])
let with_exception () = top (K.Top 4) + 0
let apart () = try 0 + H.top H.Leaf with K.Empty -> 1 | H.Empty -> 2
let nested () = size (B.one 3)
let named_first () = Char.code (GC.get (GC.G 'a' : early))
