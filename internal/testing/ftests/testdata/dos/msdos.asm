; Asks what games ask of MS-DOS, and sends a letter for each request, then "+"
; or the DOS error's digit. It talks to port 1, which is COM2.

        org     100h

%macro  ask 2                           ; the request's letter, and AX
        mov     byte [letter], %1
        mov     ax, %2
        int     21h
        call    tell
%endmacro

        mov     dx, self
        ask     'r', 3D44h              ; access code 4 reads,
        mov     bx, ax
        mov     cx, 1
        mov     dx, spare
        ask     'R', 3F00h
        ask     'W', 4000h              ; and writes
        mov     dx, missing
        ask     'm', 3D44h
        mov     bx, 44h
        xor     cx, cx
        mov     dx, 1
        mov     si, self
        ask     'x', 6C00h
        mov     dx, self
        ask     'w', 3D42h

        mov     bx, ax
        xor     cx, cx
        xor     dx, dx
        xor     si, si
        mov     di, 1
        ask     'l', 5C00h
        ask     'u', 5C01h
        mov     bx, 19
        ask     'h', 5C00h              ; a handle that is not open

        mov     ax, 1000h
        int     2Fh
        mov     byte [letter], 's'
        cmp     al, 0FFh                ; carry unless SHARE is loaded
        call    tell
key:    mov     ah, 02h                 ; the caller's key comes last
        mov     dx, 1
        int     14h
        test    ah, 80h
        jnz     key
        call    send
        ret

tell:   pushf
        push    ax
        mov     al, [letter]
        call    send
        pop     ax
        popf
        push    ax
        jc      .error
        mov     al, '+' - '0'
.error: add     al, '0'
        call    send
        pop     ax
        ret

send:   push    dx
        mov     ah, 01h
        mov     dx, 1
        int     14h
        pop     dx
        ret

letter:  db     0
spare:   db     0
self:    db     'MSDOS.COM', 0
missing: db     'NONE.DAT', 0
