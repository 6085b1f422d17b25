; The INT 14h functions. How they are entered is told at int14.

ANYWHERE        equ 0
ON_PORT         equ 1                   ; DX names a port

functions:
        dw report_status,       ON_PORT         ; 00h set speed, which is locked
        dw write_waiting,       ON_PORT         ; 01h
        dw read_waiting,        ON_PORT         ; 02h
        dw poll_status,         ON_PORT         ; 03h
        dw initialise,          ON_PORT         ; 04h
        dw deinitialise,        ON_PORT         ; 05h
        dw set_dtr,             ON_PORT         ; 06h
        dw timer_facts,         ANYWHERE        ; 07h
        dw flush,               ON_PORT         ; 08h
        dw purge_output,        ON_PORT         ; 09h
        dw purge_input,         ON_PORT         ; 0Ah
        dw write_now,           ON_PORT         ; 0Bh
        dw peek,                ON_PORT         ; 0Ch
        dw peek_keyboard,       ANYWHERE        ; 0Dh
        dw read_keyboard,       ANYWHERE        ; 0Eh
        dw set_flow,            ON_PORT         ; 0Fh
        dw set_control,         ON_PORT         ; 10h
        dw set_cursor,          ANYWHERE        ; 11h
        dw get_cursor,          ANYWHERE        ; 12h
        dw show_ansi,           ANYWHERE        ; 13h
        dw set_watchdog,        ON_PORT         ; 14h
        dw show_bios,           ANYWHERE        ; 15h
        dw change_tickers,      ANYWHERE        ; 16h
        dw reboot,              ANYWHERE        ; 17h
        dw read_block,          ON_PORT         ; 18h
        dw write_block,         ON_PORT         ; 19h
        dw set_break,           ON_PORT         ; 1Ah
        dw describe,            ANYWHERE        ; 1Bh

fruitless:
        mov al, 1
        jmp note_idle

poll_status:
        call fruitless
report_status:
        call carrier
        and al, 0F0h
        or al, 08h                      ; always set, for links with no carrier line
        xor ah, ah
        xchg ah, [overrun]
        cmp word [in_count], 0
        je .output
        or ah, LSR_DATA
.output:
        cmp word [out_count], OUT_SIZE
        je .done
        or ah, LSR_ROOM
        cmp word [out_count], 0
        jne .done
        or ah, LSR_EMPTY
.done:  mov RET_AX, ax
        ret

write_waiting:
        call put
        jnc .queued
        call doze
        call service
        jmp write_waiting
.queued:
        call drain
        jmp report_status

write_now:
        mov RET_AX, 0
        call put
        jc fruitless
        inc RET_AX
        jmp drain

write_block:
        mov RET_AX, 0
        jcxz .done
.next:  mov al, [es:di]
        call put
        jnc .queued
        call drain
        cmp word [out_count], OUT_SIZE
        jb .next
        jmp fruitless
.queued:
        inc di
        inc RET_AX
        loop .next
.done:  jmp drain

read_waiting:
        cmp word [in_count], 0
        jne .ready
        call carrier
        jz .gone
        call doze
        call service
        jmp read_waiting
.ready: call take
        xor ah, ah
        mov RET_AX, ax
        jmp service
.gone:  mov RET_AX, 8000h               ; the BIOS's time-out bit, and NUL
        jmp fruitless

peek:   call fruitless
        mov ax, 0FFFFh
        cmp word [in_count], 0
        je .done
        mov bx, [in_first]
        mov al, [in_buffer+bx]
        xor ah, ah
.done:  mov RET_AX, ax
        ret

read_block:
        call fruitless
        cmp cx, [in_count]
        jbe .copy
        mov cx, [in_count]
.copy:  mov RET_AX, cx
        jcxz .done
.next:  call take
        stosb
        loop .next
        call service
.done:  ret

; Only a repeated call empties the buffers: the first keeps keys typed ahead.
initialise:
        mov al, 1
        xchg al, [initialised]
        test al, al
        jz .first
        call purge_output
        call purge_input
.first: call reset_modes
        mov al, 1
        call set_dtr
identify:
        mov RET_AX, SIGNATURE
        mov RET_BX, REVISION << 8 | LAST_FUNCTION
        ret

deinitialise:
        call reset_modes
        call drain
        mov byte [initialised], 0
        jmp release_port

reset_modes:
        xor al, al
        mov [flow], al
        mov [control], al
        mov [abort_seen], al
        mov [got_xoff], al
        jmp set_speed                   ; which also ends a break

set_dtr:
        cmp al, 1
        mov al, 0
        adc al, 0
        mov [dtr_low], al
        xor al, MCR_DTR | MCR_RTS_OUT2
        mov dx, MCR
        out dx, al
        ret

timer_facts:
        mov RET_AX, 18 << 8 | 1Ch
        mov RET_DX, 55
        ret

flush:  call drain
        cmp word [out_count], 0
        je .done
        call doze
        jmp flush
.done:  ret

purge_output:
        mov word [out_count], 0
        ret

purge_input:
        mov word [in_count], 0
        mov byte [overrun], 0
        jmp service

set_flow:
        mov [flow], al
        test al, FLOW_OBEY_XOFF
        jnz .done
        mov byte [got_xoff], 0
.done:  jmp drain

set_control:
        mov [control], al
        xor ax, ax
        xchg al, [abort_seen]
        mov RET_AX, ax
        jmp drain

set_break:
        test al, al
        mov al, LCR_8N1
        jz .set
        or al, LCR_BREAK
.set:   mov dx, LCR
        out dx, al
        mov byte [got_xoff], 0
        jmp drain

peek_keyboard:
        mov ah, 1
        int 16h
        cli
        mov RET_AX, ax
        jnz .done
        mov RET_AX, 0FFFFh
        cmp byte [port_taken], 0
        je .done
        call fruitless
.done:  ret

; Nobody sits at this keyboard, so the wait ends with the call.
read_keyboard:
        mov ah, 1
        int 16h
        cli
        jnz .ready
        mov RET_AX, 0FFFFh
        call carrier
        jz .done
        call doze
        jmp read_keyboard
.ready: mov ah, 0
        int 16h
        mov RET_AX, ax
.done:  ret

set_cursor:
        mov ah, 2
        mov bh, 0
        int 10h
        ret

get_cursor:
        mov ah, 3
        mov bh, 0
        int 10h
        mov RET_DX, dx
        ret

show_ansi:
        mov dl, al
        mov ah, 2
        int 21h
        ret

show_bios:
        mov ah, 0Eh
        mov bx, 7
        int 10h
        ret

set_watchdog:
        mov [watchdog], al
        ret

reboot: mov byte [watchdog], 0
        xor dx, dx
        mov ds, dx
        cmp al, 1
        jne .boot
        mov dx, 1234h                   ; tells the BIOS that the boot is warm
.boot:  mov [472h], dx
        sti
        jmp 0FFFFh:0

change_tickers:
        mov si, tickers
        mov RET_AX, 0
.next:  test al, al
        jz .remove
        call claim_slot
        jmp .tried
.remove:
        call free_slot
.tried: je .done
        add si, 4
        cmp si, tickers + TICKERS * 4
        jb .next
        dec RET_AX
.done:  ret

install_app:
        mov di, claim_slot
        jmp change_app
remove_app:
        mov di, free_slot
change_app:
        mov RET_AX, SIGNATURE
        xor ah, ah
        mov RET_BX, ax
        cmp al, FIRST_APP
        jb .done
        cmp al, FIRST_APP + APPS
        jae .done
        call app_slot
        call di
        jne .done
        or RET_BX, 100h
.done:  ret

; SI = the slot of application AL.
app_slot:
        mov si, ax
        and si, APPS - 1
        shl si, 1
        shl si, 1
        add si, apps
        ret

; Stores ES:DX in the slot at SI if that is free; ZF if it did.
claim_slot:
        cmp word [si+2], 0
        jne .done
        mov [si], dx
        mov [si+2], es
.done:  ret

; Frees the slot at SI if it holds ES:DX; ZF if it did.
free_slot:
        mov bx, es
        cmp [si+2], bx
        jne .done
        cmp [si], dx
        jne .done
        mov word [si+2], 0
.done:  ret

describe:
        mov [info.segment], cs
        mov ax, IN_SIZE
        sub ax, [in_count]
        mov [info.in_free], ax
        mov ax, OUT_SIZE
        sub ax, [out_count]
        mov [info.out_free], ax
        cmp cx, info.end - info
        jbe .copy
        mov cx, info.end - info
.copy:  mov RET_AX, cx
        mov si, info
        rep movsb
        cmp byte [port_taken], 0
        je .done
        call fruitless                  ; some kits wait for a key by watching in_free
.done:  ret

info:   dw .end - info
        db REVISION, 1
        dw .name
.segment: dw 0
        dw IN_SIZE
.in_free: dw 0
        dw OUT_SIZE
.out_free: dw 0
        db 80, 25
        db 23h                          ; 38,400 8N1, the most that this byte can say
.end:
.name:  db "Lintel FOSSIL", 0
