import type { Wording } from '../wording';

/** Model-translated. */
export const id: Wording = {
  '*': {
    title: 'Kode verifikasi [{appName} ]Anda',
    instruction:
      'Masukkan kode ini di halaman tempat Anda memintanya untuk mengonfirmasi alamat email Anda.',
    expiry: 'Kode berlaku selama {duration}.',
    reference: 'Referensi: {reference}',
    linkIntro: 'Atau lanjutkan di browser tempat Anda meminta kode:',
    linkButton: 'Lanjutkan',
    keepSecret: 'Jangan berikan kode ini kepada siapa pun.',
    notYou:
      'Jika Anda tidak memintanya, abaikan email ini. Tanpa kode ini, tidak akan terjadi apa-apa.',
    actionTitle: 'Kode persetujuan [{appName} ]Anda',
    actionInstruction:
      'Kode ini menyetujui tindakan di bawah. Masukkan hanya jika semua detailnya benar.',
    actionNotYou:
      'Jika Anda tidak memintanya, jangan masukkan kode ini. Orang lain mungkin telah masuk ke akun Anda, jadi segera amankan akun Anda dan hubungi tim dukungan.',
    accountExistsTitle: 'Anda sudah memiliki akun[ {appName}]',
    accountExists:
      'Ada permintaan kode untuk alamat email ini, tetapi alamat ini sudah terdaftar. Silakan masuk, atau atur ulang kata sandi jika Anda lupa.',
    noAccountTitle: 'Tidak ada akun[ {appName}] dengan alamat ini',
    noAccount:
      'Ada permintaan kode untuk alamat email ini, tetapi alamat ini belum terdaftar. Mungkin Anda mendaftar dengan alamat lain.',
    noticeNotYou: 'Jika itu bukan Anda, abaikan email ini. Tidak ada yang berubah.',
    passwordChangedTitle: 'Kata sandi [{appName} ]Anda telah diubah',
    passwordChanged:
      'Kata sandi akun [{appName} ]Anda telah diubah. Jika itu Anda, tidak ada lagi yang perlu dilakukan.',
    passwordChangedNotYou:
      'Jika itu bukan Anda, orang lain mungkin memiliki akses ke akun Anda. Segera atur ulang kata sandi dan hubungi tim dukungan.',
    emailChangedTitle: 'Alamat email [{appName} ]Anda telah diubah',
    emailChanged:
      'Akun [{appName} ]Anda kini menggunakan {newEmail}, bukan lagi alamat ini. Jika itu Anda, tidak ada lagi yang perlu dilakukan.',
    emailChangedNotYou:
      'Jika itu bukan Anda, orang lain mungkin memiliki akses ke akun Anda. Segera hubungi tim dukungan untuk memulihkan akun Anda.',
    helpButton: 'Dapatkan bantuan',
    invitationTitle: 'Undangan [ke {appName} ]dari {invitedBy}',
    invitation:
      '{invitedBy} mengundang Anda untuk bergabung[ di {appName}]. Buka undangan untuk melihat detailnya dan memutuskan apakah akan menerimanya.',
    invitationButton: 'Lihat undangan',
    invitationUnexpected:
      'Jika Anda tidak mengenal pengirimnya, abaikan saja email ini. Tidak ada yang terjadi kecuali Anda menerima undangannya.',
  },
  'sign-up': {
    title: 'Kode pendaftaran [{appName} ]Anda',
    instruction: 'Masukkan kode ini untuk membuat akun dengan alamat email ini.',
  },
  'change-email': {
    title: 'Konfirmasi alamat email baru Anda[ di {appName}]',
    instruction: 'Masukkan kode ini untuk menjadikan alamat ini sebagai email baru akun Anda.',
  },
  'reset-password': {
    title: 'Kode untuk mengatur ulang kata sandi [{appName} ]Anda',
    instruction:
      'Masukkan kode ini untuk membuat kata sandi baru. Siapa pun yang Anda beri kode ini dapat mengambil alih akun Anda.',
  },
  'sign-in': {
    title: 'Kode untuk masuk ke akun [{appName} ]Anda',
    instruction:
      'Gunakan kode ini untuk masuk. Siapa pun yang Anda beri kode ini dapat masuk ke akun Anda.',
  },
};
