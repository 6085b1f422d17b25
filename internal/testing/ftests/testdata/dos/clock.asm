; Exits with the hour of DOS's clock.

        org     100h
        mov     ah, 2Ch
        int     21h
        mov     al, ch
        mov     ah, 4Ch
        int     21h
