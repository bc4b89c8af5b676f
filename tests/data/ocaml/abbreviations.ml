type row = int list
type matrix = row list
type 'a stack = 'a list
type 'a id = 'a
type 'a tagged = int
type point = int * int
type name = string
type 'a test = 'a -> bool
let total (r : row) = List.fold_left ( + ) 0 r
let push x (s : 'a stack) : 'a stack = x :: s
let norm ((x, y) : point) = x + y
let same (m : matrix) : matrix = m
let plain = [1; 2]
let seen = total plain
let still = plain
let met l = List.length l + total l
let first m = match m with [] -> 0 | r :: _ -> total r
let rec power m = function 0 -> [[List.length m]] | n -> same (power (same m) (n - 1))
let either l = if l = [] then [1] else push 1 l
let twice x l = ignore (List.rev l); push x (push x l)
let both p q = if fst p > 0 && p = q then norm q else 0
let keep l = match l with [] -> l | _ -> l
let kept (r : row) = keep r
let inner l = let n = List.length l in let m = total l in n + m
let local () = let l = [1] in (total l, l)
let written (l : int list) = total l
let greet n = (n ^ "!", (n : name))
let holds (p : 'a test) x = p x
let applied p = p 1 && holds p 2
let through (x : 'a id) = x
let looped l = List.length l + List.length (through l)
let tag (_ : 'a) (n : 'a tagged) = n
let tagged n = tag (n + 1) n
let sums m = List.map total m
let rows n = List.init n (fun i -> let r = [i] in ignore (total r); r)
