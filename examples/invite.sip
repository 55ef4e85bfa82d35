INVITE sip:b@example.net SIP/2.0
Via: SIP/2.0/UDP 192.0.2.30:5060;branch=z9hG4bKsecond
Max-Forwards: 70
From: <sip:c@example.net>;tag=c1
To: <sip:b@example.net>
Call-ID: second@192.0.2.30
CSeq: 1 INVITE
Contact: <sip:192.0.2.30:5060>
Content-Type: application/sdp
Content-Length: 143

v=0
o=- 4711 1 IN IP4 192.0.2.30
s=-
c=IN IP4 192.0.2.30
t=0 0
m=audio 49170 RTP/AVP 97
b=AS:41
a=rtpmap:97 AMR-WB/16000/1
a=sendrecv
