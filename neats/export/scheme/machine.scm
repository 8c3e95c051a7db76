;;; Rejection, and values that are undefined

(define undefined-prompt (make-prompt-tag))

(define (reject message . details)
  (throw 'rejected (apply simple-format #f message details)))

(define (undefined . message)
  (if (suspendable-continuation? undefined-prompt)
      (abort-to-prompt undefined-prompt)
      (reject "a value is undefined")))

(define (unless-undefined thunk instead)
  (call-with-prompt undefined-prompt thunk (lambda (continuation) instead)))

;; Its operand has a value by the time that it is called.
(define (defined value) #t)

;;; Evaluation by need

(define-record-type postponed
  (make-postponed thunk value)
  postponed?
  (thunk postponed-thunk set-postponed-thunk!)
  (value postponed-value set-postponed-value!))

(define being-computed (list 'being-computed))
(define without-value (list 'without-value))

(define (postpone thunk) (make-postponed thunk being-computed))

(define (force attribute)
  (if (postponed? attribute)
      (let ((thunk (postponed-thunk attribute)))
        (when thunk
          (set-postponed-thunk! attribute #f)
          (set-postponed-value! attribute (unless-undefined thunk without-value)))
        (let ((value (postponed-value attribute)))
          (cond ((eq? value being-computed) (reject "a value is needed to compute itself"))
                ((eq? value without-value) (undefined))
                (else value))))
      attribute))

;; Each outermost call works on a fresh copy of its tree.
(define (as-node tree)
  (if (pair? tree)
      (make-node (car tree) (map as-node (cdr tree)) '())
      tree))

(define (remembered node key promise)
  (unless (assq key (node-attributes node))
    (set-node-attributes! node (acons key promise (node-attributes node))))
  (force (assq-ref (node-attributes node) key)))

;; While its rules are tried, a call remembers the answers that they get. If each of them made the same
;; recursive call anew, time would grow exponentially.
(define known-answers (make-fluid #f))

(define (answer-to question thunk)
  (let* ((known (fluid-ref known-answers))
         (earlier (and known (assoc-ref known question)))
         (promise (or earlier (delay (with-fluid* known-answers '() thunk)))))
    (when (and known (not earlier))
      (fluid-set! known-answers (acons question promise known)))
    (force promise)))

;;; Running as a program

;; Guile's stack grows without limit, so an endless recursion is stopped at this many words.
(define most-stack-words 30000000)

(define (run-and-exit thunk)
  (catch 'rejected
    (lambda ()
      (call-with-stack-overflow-handler most-stack-words thunk (lambda () (reject "a recursion is too deep")))
      (exit 0))
    (lambda (key reason)
      (set-port-encoding! (current-error-port) "UTF-8")
      (simple-format (current-error-port) "The input is rejected: ~a.\n" reason)
      (exit 1))))
