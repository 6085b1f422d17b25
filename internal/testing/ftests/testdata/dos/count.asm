; A node that shares the 16-bit record in COUNT.DAT. It says ">" and obeys keys:
;   +  add 1 to the record 100 times, each under a lock, and say "."
;   H  lock the record, say "held", and never let go
; It exits with 1 if a file call fails.

        org     100h
        mov     ax, 3D42h
        mov     dx, name
        call    dos
        mov     bx, ax
        mov     al, '>'
obey:   call    put
        mov     ah, 02h
        int     14h
        cmp     al, 'H'
        je      hold
        cmp     al, '+'
        jne     quit
        mov     bp, 100
.add:   call    take
        mov     ah, 3Fh
        call    move
        test    bp, 7
        jnz     .store
        mov     ah, 86h                 ; a wait ends the node's turn, so only the lock keeps others out
        xor     cx, cx
        mov     dx, 1000
        int     15h
.store: inc     word [count]
        mov     ah, 40h
        call    move
        mov     ax, 5C01h
        call    region
        jc      fail
        dec     bp
        jnz     .add
        mov     al, '.'
        jmp     obey

hold:   call    take
        mov     si, held
.next:  lodsb
        call    put
        cmp     byte [si], 0
        jne     .next
        mov     ah, 02h
        int     14h
quit:   ret

take:   mov     ax, 5C00h
        call    region
        jnc     .done
        cmp     ax, 33
        je      take
        jmp     fail
.done:  ret

region: xor     cx, cx
        xor     dx, dx
        xor     si, si
        mov     di, 2
        int     21h
        ret

; move reads or writes the record, as AH says.
move:   push    ax
        mov     ax, 4200h
        xor     cx, cx
        xor     dx, dx
        call    dos
        pop     ax
        mov     cx, 2
        mov     dx, count
dos:    int     21h
        jc      fail
        ret

fail:   mov     ax, 4C01h
        int     21h

put:    mov     ah, 01h
        xor     dx, dx
        int     14h
        ret

name:   db      'COUNT.DAT', 0
held:   db      'held', 0
count:  dw      0
