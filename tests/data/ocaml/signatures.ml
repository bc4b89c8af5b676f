(* Definitions whose types and signatures must be printed as the toplevel prints them. *)

type color = Red | Green | Blue | Cyan_something_long | Magenta_something_long | Yellow_long of int
  * string
type person = { name : string; age : int; address_line_one : string list; other_things : int option
  }
let long_function_name_here f g h (x, y, z) = List.fold_left f (g x) (h (y, z) :: List.map (fun (a,
  b) -> h (a, b)) []), (x, y, z, f, g)
let rec fold f g h a b c = match a with [] -> (b, c) | (x, y) :: r -> fold f g h r (f x b) (g (h y)
  c)
let conv f = function Ok x -> Ok (f x) | Error _ as e -> e
let conv2 = function [] as l -> l | _ :: _ -> [1]
type a = {x : int; y : int} type b = {x : int; z : bool}
let f (r : a) = r.x
let g r = r.x
let k {x; y} = x + y
let u (r : a) = {r with x = 3}
type 'a box = {v : 'a; n : int}
let set b v = {b with v}
type t1 = A | B type t2 = A | C
let f (x : t1) = match x with A -> 1 | B -> 2
let f : t1 -> int = function A -> 1 | B -> 2
let f x = match x with B -> 1 | A -> 2
type 'a tree = Leaf | Node of {l : 'a tree; v : 'a; r : 'a tree}
let rec size = function Leaf -> 0 | Node n -> size n.l + 1 + size n.r
let setv t v = match t with Leaf -> Leaf | Node n -> Node {n with v}
let same = function Leaf -> Leaf | Node n -> Node n
module type ORD = sig type t val compare : t -> t -> int end
module type HEAP = sig module Elem : ORD type heap val empty : heap val insert : Elem.t -> heap ->
  heap val find_min : heap -> Elem.t exception Empty end
module H (E : ORD) : HEAP with module Elem = E = struct module Elem = E type heap = E.t list let
  empty = [] let insert x h = List.merge E.compare [x] h exception Empty let find_min = function []
  -> raise Empty | x :: _ -> x end
module IH = H (Int)
module AH = H (struct type t = bool let compare = compare end)
module type Q = sig type 'a t val empty : 'a t val push : 'a -> 'a t -> 'a t end
module Q : Q = struct type 'a t = 'a list let empty = [] let push x l = x :: l let helper = 1 end
module Q2 : Q with type 'a t = 'a list = struct type 'a t = 'a list let empty = [] let push x l = x
  :: l end
module Q3 : Q with type 'a t := 'a list = struct let empty = [] let push x l = x :: l end
module Q6 = struct include Q let two a b = push a (push b empty) end
module P (A : ORD) (B : ORD) = struct type t = A.t * B.t let compare (a, b) (c, d) = match A.compare
  a c with 0 -> B.compare b d | n -> n end
module PP = P (Int) (String)
module G (X : ORD) = struct type t = W of X.t let w x = W x end
module G1 = G (Int) module G2 = G (Int)
let lm x = let module M = G (Int) in match M.w x with M.W y -> y
module type FS = functor (X : ORD) -> sig type t val w : X.t -> t end
module G3 : FS = G
let ( let* ) = Option.bind
let ( and* ) a b = match a, b with Some a, Some b -> Some (a, b) | _ -> None
let add a b = let* x = a and* y = b in Some (x + y)
let opt ?(base = 10) n = n + base
let lab ~x ~y = x - y
let hof f = f ~x:1 ~y:2
let rec even n = n = 0 || odd (n - 1) and odd n = n <> 0 && even (n - 1)
let poly () = let (a, b) = ([], []) in (1 :: a, true :: a, b)
let id : 'a. 'a -> 'a = fun x -> x
let id2 (type a) (x : a) = x
let rec len : type a. a list -> int = function [] -> 0 | _ :: r -> 1 + len r
type 'a stream = Nil | Cons of 'a * 'a stream Lazy.t
let second = function Cons (_, lazy (Cons (x, _))) -> x | _ -> raise Not_found
let ex f = match f () with exception Not_found | None -> 0 | Some x -> x | exception Failure _ -> 1
let ch = function 'a'..'z' | '_' -> true | _ -> false
let neg = function -1 -> "a" | _ -> {|b|}
let s x = x.[0]
let f x = if x then ()
let rec notrec = 1 and fr x = if x = 0 then notrec else fr (x - 1)
module Pv : sig type t = private Mk of int val mk : int -> t end = struct type t = Mk of int let mk
  x = Mk x end
let get (Pv.Mk x) = x
module Vs : sig type t = X | Y of int val y : t type r = {f : t} end = struct type t = X | Y of int
  let y = Y 1 type r = {f : t} end
module type T = sig include ORD val x : t end
module Cov : sig type +'a t val e : unit -> 'a t end = struct type 'a t = 'a list let e () = [] end
type nonrec color = color list
exception Multi of int * string
let f x = begin x; 1 end [@inline]
module type MT = module type of Q
module U () = struct let x = 1 end module U1 = U ()
type ('a, 'b) two = L of 'a | R of 'b | F of ('a -> 'b) * ('a * 'b) list
type row = int list type matrix = row list type age = int type point = int * int
let double (m : matrix) : matrix = m @ m
let rec power m n = if n = 0 then [ [ 1 ] ] else double (power m (n - 1))
let older (a : age) = a + 1
let twice x = ignore (x + 1); older x
let origin : point = (0, 0)
let shift (x, y) = if x > y then (y, x) else origin
let first (m : matrix) = match m with [] -> [] | r :: _ -> r
let sorted words = List.sort String.compare ("a" :: words)
let letters = List.sort Char.compare
module Words = Map.Make (String)
let count word table = Words.add word (1 + Option.value (Words.find_opt word table) ~default:0) table
