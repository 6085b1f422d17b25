; Opens C:\WORLD.DAT denying all others, and locks its first byte. For each it
; sends "Y" or the DOS error's digit. Then it keeps the file until it gets a key.

        org     100h
        mov     ax, 3D12h
        mov     dx, world
        int     21h
        mov     bx, ax
        call    tell
        mov     ax, 5C00h
        xor     cx, cx
        xor     dx, dx
        xor     si, si
        mov     di, 1
        int     21h
        call    tell
        mov     ah, 02h
        int     14h
        ret

tell:   jc      .error
        mov     al, 'Y' - '0'
.error: add     al, '0'
        mov     ah, 01h
        xor     dx, dx
        int     14h
        ret

world:  db      'C:\WORLD.DAT', 0
