; Computes before its first byte, as Usurper does: 262 million instructions,
; which are 26 seconds of DOSBox at its default speed. Then it says "!".

        org     100h
        mov     bx, 4000
outer:  xor     cx, cx
inner:  loop    inner
        dec     bx
        jnz     outer
        mov     ax, 0100h + '!'
        xor     dx, dx
        int     14h
        ret
