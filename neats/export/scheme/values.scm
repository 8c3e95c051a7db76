;; Integers, reals, booleans, texts, sequences and functions are Scheme's own, and names are symbols. The other
;; values are records: one type for tuples and the values of unions, and one for maps.

;;; Numbers

(define (has-64-bits? n) (and (<= #x-8000000000000000 n) (<= n #x7FFFFFFFFFFFFFFF)))

(define (in-range n)
  (if (if (exact? n) (has-64-bits? n) (finite? n)) n (reject "arithmetic overflow")))

(define (has-minus? n) (or (negative? n) (eqv? n -0.0)))

(define (add a b) (in-range (+ a b)))
(define (subtract a b) (in-range (- a b)))
(define (multiply a b) (in-range (* a b)))
(define (negate a) (in-range (- a)))
(define (absolute a) (in-range (abs a)))

(define (divide a b)
  (cond ((zero? b) (undefined))
        ((exact? a) (in-range (quotient a b)))
        (else (in-range (/ a b)))))

(define (rem a b)
  (cond ((zero? b) (undefined))
        ((exact? a) (remainder a b))
        (else (* (if (has-minus? a) -1.0 1.0)
                 (exact->inexact (truncate-remainder (inexact->exact (abs a)) (inexact->exact b)))))))

;; `expt` multiplies again and again, which rounds differently from the C library.
(define c-pow (delay (pointer->procedure double (dynamic-func "pow" (dynamic-link)) (list double double))))
(define (pow a n) (in-range ((force c-pow) a (exact->inexact n))))

;;; Tuples and unions

(define (make tag . parts) (made tag parts))
(define (tuple . parts) (made #f parts))
(define (field-of whole n . name) (list-ref (made-parts whole) n))

;;; Names that `ignore case` has changed

(define-record-type spelled-name
  (spelled symbol spelling)
  spelled?
  (symbol spelled-symbol)
  (spelling spelled-spelling))

(define (spelling-of name) (if (spelled? name) (spelled-spelling name) (symbol->string name)))

;; Under `ignore case`, tables further down give each character's lower case, and the folding of that. Names
;; with the same folding are one name, which is spelled as the first of them in lower case.
(define lower-cases (make-hash-table))
(define case-folds (make-hash-table))
(define cased-letters (make-hash-table))
(define first-spellings (make-hash-table))

(define (add-cases! cases words)
  (for-each (lambda (entry)
              (hashv-set! cases (string-ref entry 0) (substring entry 1))
              (hashv-set! cased-letters (string-ref entry 0) #t)
              (hashv-set! cased-letters (string-ref entry 1) #t))
            (string-split words #\space)))

(define (change-case cases chars)
  (string-concatenate (map (lambda (char) (hashv-ref cases char (string char))) chars)))

;; At the end of a word, the capital sigma has another lower case.
(define (mark-final-sigmas whole)
  (define (has-case? n) (and (< -1 n (string-length whole)) (hashv-ref cased-letters (string-ref whole n))))
  (map (lambda (char n) (if (and (char=? char #\x3A3) (has-case? (- n 1)) (not (has-case? (+ n 1)))) #\x3C2 char))
       (string->list whole)
       (iota (string-length whole))))

(define (folded-name whole)
  (let* ((lower (change-case lower-cases (mark-final-sigmas whole)))
         (folded (change-case case-folds (string->list lower))))
    (cdr (hash-create-handle! first-spellings folded (string->symbol lower)))))

;;; Maps: AA trees (Andersson, 1993) whose entries are pairs

(define-record-type mapping-value
  (make-mapping size root)
  mapping?
  (size mapping-size)
  (root mapping-root))

(define-record-type fork-value
  (make-fork level lower entry higher)
  fork?
  (level fork-level)
  (lower fork-lower)
  (entry fork-entry)
  (higher fork-higher))

(define (at-level? level fork) (and fork (= level (fork-level fork))))

(define (balanced-fork level lower entry higher)
  (cond ((at-level? level lower)
         (balanced-fork level
                        (fork-lower lower)
                        (fork-entry lower)
                        (make-fork level (fork-higher lower) entry higher)))
        ((and (at-level? level higher) (at-level? level (fork-higher higher)))
         (make-fork (+ level 1)
                    (make-fork level lower entry (fork-lower higher))
                    (fork-entry higher)
                    (fork-higher higher)))
        (else (make-fork level lower entry higher))))

(define (with-entry fork new)
  (if fork
      (let ((level (fork-level fork))
            (lower (fork-lower fork))
            (entry (fork-entry fork))
            (higher (fork-higher fork))
            (order (compare-values (car new) (car (fork-entry fork)))))
        (cond ((negative? order) (balanced-fork level (with-entry lower new) entry higher))
              ((positive? order) (balanced-fork level lower entry (with-entry higher new)))
              (else (make-fork level lower new higher))))
      (make-fork 1 #f new #f)))

(define (entry-under fork key)
  (and fork
       (let ((order (compare-values key (car (fork-entry fork)))))
         (cond ((negative? order) (entry-under (fork-lower fork) key))
               ((positive? order) (entry-under (fork-higher fork) key))
               (else (fork-entry fork))))))

(define (entries-under fork later)
  (if fork
      (entries-under (fork-lower fork) (cons (fork-entry fork) (entries-under (fork-higher fork) later)))
      later))

(define (entry-for key whole) (entry-under (mapping-root whole) key))
(define (entries-of whole) (entries-under (mapping-root whole) '()))

(define (put-entry entry whole)
  (make-mapping (+ (mapping-size whole) (if (entry-for (car entry) whole) 0 1))
                (with-entry (mapping-root whole) entry)))

(define (put-new-entry entry whole)
  (if (entry-for (car entry) whole) whole (put-entry entry whole)))

(define (of-size size whole) (if (= size (mapping-size whole)) whole (undefined)))

(define (mapping . entries) (of-size (length entries) (fold put-entry (make-mapping 0 #f) entries)))

(define (override a b)
  (if (< (mapping-size a) (mapping-size b))
      (fold put-new-entry b (entries-of a))
      (fold put-entry a (entries-of b))))

(define (union a b) (of-size (+ (mapping-size a) (mapping-size b)) (override a b)))
(define (keys-of whole) (map car (entries-of whole)))
(define (values-of whole) (map cdr (entries-of whole)))

;;; Equality and order

;; Negative, zero or positive. Constructors are in the order of declaration, and the rest part by part.
(define (compare-values a b)
  (cond ((eq? a b) 0)
        ((number? a) (cond ((< a b) -1) ((> a b) 1) (else 0)))
        ((and (symbol? a) (symbol? b)) (if (string<? (symbol->string a) (symbol->string b)) -1 1))
        ((spelled? a) (compare-values (spelled-symbol a) b))
        ((spelled? b) (compare-values a (spelled-symbol b)))
        ((boolean? a) (if a 1 -1))
        ((string? a) (cond ((string<? a b) -1) ((string=? a b) 0) (else 1)))
        ((null? a) -1)
        ((null? b) 1)
        ((pair? a)
         (let ((order (compare-values (car a) (car b))))
           (if (zero? order) (compare-values (cdr a) (cdr b)) order)))
        ((mapping? a) (compare-values (entries-of a) (entries-of b)))
        ((eq? (made-tag a) (made-tag b)) (compare-values (made-parts a) (made-parts b)))
        ((memq (made-tag b) (memq (made-tag a) constructor-order)) -1)
        (else 1)))

(define (same? a b)
  (cond ((number? a) (= a b))
        ((and (mapping? a) (not (= (mapping-size a) (mapping-size b)))) #f)
        (else (zero? (compare-values a b)))))

(define (different? a b) (not (same? a b)))

;;; What texts, sequences and maps share

(define (++ a b) (if (string? a) (string-append a b) (append a b)))

(define (length-of whole)
  (cond ((string? whole) (string-length whole))
        ((mapping? whole) (mapping-size whole))
        (else (length whole))))

(define (lookup whole key)
  (cond ((mapping? whole) (cdr (or (entry-for key whole) (undefined))))
        ((< -1 key (length whole)) (list-ref whole key))
        (else (undefined))))

(define (has? whole key)
  (and (if (mapping? whole) (entry-for key whole) (member key whole same?)) #t))

;;; Texts

(define (slice whole from to)
  (if (<= 0 from to (string-length whole)) (substring whole from to) (undefined)))

(define (replace whole old new)
  (let cut-from ((from 0) (pieces '()))
    (let ((found (and (not (string-null? old)) (string-contains whole old from))))
      (if found
          (cut-from (+ found (string-length old)) (cons* new (substring whole from found) pieces))
          (string-concatenate-reverse pieces (substring whole from))))))

(define (code-of whole)
  (if (= (string-length whole) 1) (char->integer (string-ref whole 0)) (undefined)))

(define (character n)
  (if (or (<= 0 n #xD7FF) (<= #xE000 n #x10FFFF)) (string (integer->char n)) (undefined)))

(define (parse-integer whole base)
  (define (digit? char)
    (and (char<? char #\delete)
         (string-index "0123456789abcdefghijklmnopqrstuvwxyz" (char-downcase char) 0 base)))
  (let* ((digits (substring whole (if (or (string-prefix? "-" whole) (string-prefix? "+" whole)) 1 0)))
         (n (and (<= 2 base 36)
                 (not (string-null? digits))
                 (every digit? (string->list digits))
                 (* (if (string-prefix? "-" whole) -1 1)
                    (fold (lambda (char n) (+ (* n base) (digit? char))) 0 (string->list digits))))))
    (if (and n (has-64-bits? n)) n (undefined))))

;;; Printing

(define (text . parts) (string-concatenate-reverse (fold printed '() parts)))

(define (terminal spelling . parts)
  (string-concatenate-reverse (printed-apart " " (cons spelling parts) '())))

;; Adds the pieces of a value's text to a list that has the last piece first.
(define (printed value pieces)
  (cond ((string? value) (cons value pieces))
        ((symbol? value) (cons (symbol->string value) pieces))
        ((spelled? value) (printed (spelled-symbol value) pieces))
        ((boolean? value) (cons (if value "true" "false") pieces))
        ((number? value) (cons (if (exact? value) (number->string value) (real->text value)) pieces))
        ((procedure? value) (cons "fn" pieces))
        ((mapping? value)
         (printed (map (lambda (entry) (text (car entry) " -> " (cdr entry))) (entries-of value)) pieces))
        ((not (made? value)) (cons "]" (printed-apart ", " value (cons "[" pieces))))
        ((null? (made-parts value)) (printed (made-tag value) pieces))
        (else
         (let ((opened (cons "(" (printed (or (made-tag value) "") pieces))))
           (cons ")" (printed-apart ", " (made-parts value) opened))))))

(define (printed-apart separator parts pieces)
  (if (null? parts)
      pieces
      (fold (lambda (part pieces) (printed part (cons separator pieces)))
            (printed (car parts) pieces)
            (cdr parts))))

;; The shortest digits that read back as the number, with a point and without an exponent.
(define (real->text n)
  (let* ((shortest (string-split (number->string (abs n)) #\e))
         (mantissa (car shortest))
         (point (+ (string-index mantissa #\.) (if (null? (cdr shortest)) 0 (string->number (cadr shortest)))))
         (digits (string-append (make-string (max 0 (- 1 point)) #\0) (string-delete #\. mantissa)))
         (padded (string-pad-right digits (max point (string-length digits)) #\0))
         (fraction (string-trim-right (substring padded (max point 1)) #\0)))
    (string-append (if (has-minus? n) "-" "")
                   (substring padded 0 (max point 1))
                   "."
                   (if (string-null? fraction) "0" fraction))))

;; An output is a list of texts and other outputs.
(define (print-output output separator)
  (set-port-encoding! (current-output-port) "UTF-8")
  (let print-all ((output output))
    (if (string? output)
        (begin (display output) (display separator))
        (for-each print-all output))))

(define (print-attributes . parts) (print-output (map text parts) "\n"))
