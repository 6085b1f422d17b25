; Says "!", waits for the hang-up, and exits with 5 some four seconds after it.

        org     100h
        xor     dx, dx
        mov     ax, 0100h + '!'
        int     14h
        mov     ah, 02h                 ; returns when carrier is lost
        int     14h
        push    40h
        pop     ds
        mov     cx, 18 * 4
tick:   mov     ax, [6Ch]
.same:  hlt
        cmp     ax, [6Ch]
        je      .same
        loop    tick
        mov     ax, 4C05h
        int     21h
