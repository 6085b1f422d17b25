; The mirror stays resident and puts the DOS console on COM1, for programs that
; write straight to video memory. At each timer tick it sends what has changed:
;
;   row, column, count, then count cells of a character and a colour
;   25, column, row           the cursor; its row is 25 while it is hidden
;
; and takes keys, each a character and a scan code, into the BIOS's buffer.
;
;   nasm -f bin -o mirror.bin mirror.asm

        cpu     186
        org     100h

DATA    equ     3F8h                    ; COM1
FCR     equ     DATA+2
LSR     equ     DATA+5

COLS    equ     80
ROWS    equ     25

KEY_HEAD     equ 1Ah                    ; in the BIOS's data, segment 40h
KEY_TAIL     equ 1Ch
VIDEO_MODE   equ 49h
PAGE_START   equ 4Eh
CURSORS      equ 50h
CURSOR_TOP   equ 61h
ACTIVE_PAGE  equ 62h
KEYS_START   equ 80h
KEYS_END     equ 82h

start:  cld
        mov     di, shadow              ; no screen has this cell, so all is sent at first
        mov     cx, COLS * ROWS
        mov     ax, 0FFFFh
        rep     stosw
        mov     dx, FCR                 ; room for eight keys between ticks
        mov     al, 01h
        out     dx, al
        mov     ax, 3508h
        int     21h
        mov     [old_timer], bx
        mov     [old_timer+2], es
        mov     ax, 2508h
        mov     dx, on_timer
        int     21h
        mov     dx, (stack_top - $$ + 10Fh) / 16
        mov     ax, 3100h
        int     21h

; Interrupts stay off throughout, so the screen holds still and this is never re-entered.
on_timer:
        cli
        mov     [cs:their_stack], sp
        mov     [cs:their_stack+2], ss
        push    cs
        pop     ss
        mov     sp, stack_top
        pusha
        push    ds
        push    es
        cld
        push    cs
        pop     es
        push    40h
        pop     ds
        call    take_keys
        cmp     byte [VIDEO_MODE], 3    ; graphics cannot be shown
        ja      .done
        call    send_screen
        call    send_cursor
.done:  pop     es
        pop     ds
        popa
        mov     ss, [cs:their_stack+2]
        mov     sp, [cs:their_stack]
        jmp     far [cs:old_timer]

; take_keys leaves a key in the port while the buffer is full.
take_keys:
        mov     bx, [KEY_TAIL]
        lea     si, [bx+2]
        cmp     si, [KEYS_END]
        jb      .room
        mov     si, [KEYS_START]
.room:  cmp     si, [KEY_HEAD]
        je      .done
        mov     dx, LSR
        in      al, dx
        test    al, 1
        jz      .done
        mov     dx, DATA
        in      al, dx
        xor     byte [cs:half_key], 1
        jz      .whole
        mov     [cs:character], al
        jmp     take_keys
.whole: mov     ah, al
        mov     al, [cs:character]
        mov     [bx], ax
        mov     [KEY_TAIL], si
        jmp     take_keys
.done:  ret

; send_screen sends each row from its first changed cell to its last.
send_screen:
        push    ds
        mov     si, [PAGE_START]
        push    0B800h
        pop     ds
        mov     di, shadow
        xor     bp, bp                  ; the row
.row:   push    si
        push    di
        mov     cx, COLS
        repe    cmpsw
        je      .next
        sub     si, 2
        sub     di, 2
        mov     ax, bp
        call    send
        mov     al, COLS - 1
        sub     al, cl
        call    send
        mov     bx, cx
        add     bx, bx
        inc     cx
.trim:  mov     ax, [si+bx]
        cmp     ax, [es:di+bx]
        jne     .count
        sub     bx, 2
        loop    .trim
.count: mov     al, cl
        call    send
.cell:  lodsw
        stosw
        call    send_word
        loop    .cell
.next:  pop     di
        pop     si
        add     si, 2 * COLS
        add     di, 2 * COLS
        inc     bp
        cmp     bp, ROWS
        jb      .row
        pop     ds
        ret

send_cursor:
        mov     bl, [ACTIVE_PAGE]
        and     bx, 7
        add     bx, bx
        mov     bx, [CURSORS+bx]
        test    byte [CURSOR_TOP], 20h
        jz      .known
        mov     bh, ROWS
.known: cmp     bx, [cs:cursor]
        je      .done
        mov     [cs:cursor], bx
        mov     al, ROWS
        call    send
        mov     ax, bx
        call    send_word
.done:  ret

send_word:
        call    send
        mov     al, ah
; send gives up in the end, so that a dead port cannot stop the machine.
send:   push    cx
        push    ax
        xor     cx, cx
        mov     dx, LSR
.busy:  in      al, dx
        test    al, 20h
        loopz   .busy
        pop     ax
        mov     dx, DATA
        out     dx, al
        pop     cx
        ret

old_timer:      dd      0
their_stack:    dd      0
cursor:         dw      0FFFFh
half_key:       db      0
character:      db      0

shadow          equ     $
stack_top       equ     shadow + 2 * COLS * ROWS + 128
