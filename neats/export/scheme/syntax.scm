(use-modules ((ice-9 control) #:select (suspendable-continuation?))
             (srfi srfi-1)
             (srfi srfi-9)
             (system foreign)
             (system vm vm))

;; A tree is a list: the tag of its production, then its phrases and the values of its tokens. For each
;; synthesized position of a nonterminal there is a function of the tree and the inherited attributes. Those
;; are passed by need, as values or promises. These are the forms that the functions are written in; what they
;; call is defined at the end.
;;
;; Two more functions stand beside those of the positions: `holds` tests the constraints in a phrase, and
;; `output` gives its output symbols. A predicate or output-only nonterminal has no tree, and one function,
;; `answer`, for all its results.

;; A phrase has the same inherited attributes whichever function asks, so it can remember the answers. Without
;; that, time would grow exponentially with the depth.
(define-record-type phrase-node
  (make-node tag parts attributes)
  node?
  (tag node-tag)
  (parts node-parts)
  (attributes node-attributes set-node-attributes!))

;; A function with one clause for each production.
(define-syntax-rule (define-attribute (name tree inherited ...) clause ...)
  (define (name tree inherited ...)
    (let ((node (as-node tree)))
      (remembered node 'name (delay (by-production node clause ...))))))

;; The same for the constraints and the output of a phrase. If that is false or undefined, so is everything.
(define-syntax-rule (define-required (name tree inherited ...) clause ...)
  (define (name tree inherited ...)
    (let ((node (as-node tree)))
      (or (unless-undefined (lambda () (by-production node clause ...)) #f)
          (reject "a constraint does not hold in ~a, in the clause for ~a" 'name (node-tag node))))))

;; The function of a predicate or output-only nonterminal. Its arguments are values.
(define-syntax-rule (define-called (name inherited ...) value)
  (define (name inherited ...)
    (answer-to (list 'name inherited ...) (lambda () value))))

(define-syntax-rule (by-production node ((tag part ...) value) ...)
  (case (node-tag node)
    ((tag) (apply (lambda (part ...) value) (node-parts node)))
    ...
    (else (reject "the nonterminal has no production ~a" (node-tag node)))))

;; As in Scheme, but `force` notices a value that is needed to compute itself.
(define-syntax-rule (delay expression)
  (postpone (lambda () expression)))

;; The value after the first condition that is defined and true.
(define-syntax-rule (first-that-holds (condition value) ...)
  (cond ((unless-undefined (lambda () condition) #f) value)
        ...
        (else (undefined))))

;; A value of a union, or without a tag a tuple.
(define-record-type made-value
  (made tag parts)
  made?
  (tag made-tag)
  (parts made-parts))

;; A pattern is written like the expression that makes its value; (same X) must equal the variable X.
(define-syntax match
  (syntax-rules ()
    ((_ subject) (undefined))
    ((_ subject (pattern value) arm ...)
     (let ((matched subject))
       (fit matched pattern value (match matched arm ...))))))

(define-syntax-rule (fits? subject pattern)
  (let ((matched subject))
    (fit matched pattern #t #f)))

;; With `let` the procedure would get a name, which costs Guile's interpreter more than all the rest.
(define-syntax-rule (fit matched pattern yes no)
  ((lambda (misfit) (fit-or matched pattern yes (misfit))) (lambda () no)))

(define-syntax fit-or
  (lambda (form)
    (syntax-case form (same make tuple list cons)
      ((_ whole variable yes no)
       (identifier? #'variable)
       (if (free-identifier=? #'variable #'_) #'yes #'(let ((variable whole)) yes)))
      ((_ whole (make tag pattern ...) yes no)
       #'(let ((made whole))
           (if (eq? (made-tag made) tag) (fit-or (made-parts made) (list pattern ...) yes no) no)))
      ((_ whole (tuple pattern ...) yes no)
       #'(fit-or (made-parts whole) (list pattern ...) yes no))
      ((_ whole (list) yes no)
       #'(if (null? whole) yes no))
      ((_ whole (list pattern more ...) yes no)
       #'(fit-or whole (cons pattern (list more ...)) yes no))
      ((_ whole (cons pattern more) yes no)
       #'(let ((pair whole))
           (if (pair? pair) (fit-or (car pair) pattern (fit-or (cdr pair) more yes no) no) no)))
      ((_ whole (same expression) yes no)
       #'(if (same? whole expression) yes no))
      ((_ whole constant yes no)
       #'(if (same? whole constant) yes no)))))
