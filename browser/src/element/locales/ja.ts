import type { AllMessages } from './en';

/** Model-translated. */
export default {
  emailLabel: 'メールアドレス',
  send: '認証コードを送信',
  sending: '送信中…',
  sentTo: '{email}に送信した認証コードを入力してください。',
  reference: '受付ID {reference} のメールをご確認ください',
  spamHint: 'メールが届かない場合は、迷惑メールフォルダをご確認ください。',
  codeLabel: '認証コード（{digits}桁）',
  verify: '認証する',
  checking: '確認中…',
  expiresIn: '残り{time}',
  resend: 'コードを再送信',
  resent: '新しいコードを送信しました。',
  changeAddress: 'メールアドレスを変更',
  suggestion: '{email}ではありませんか？',
  verified: '{email}を確認しました。',
  verifiedElsewhere: '{email}は別のタブまたはブラウザで確認されました。',
  finishElsewhere: 'そちらで手続きを完了するか、ここで続ける場合はコードを再送信してください。',
  required: '先にメールアドレスを認証してください。',
  linkHint:
    '手続きを始めた画面（{reference} と表示されているページ）で、このコードを入力してください。',
  linkSignIn: 'ログインしてからこのリンクをもう一度開いて、完了することもできます。',
  linkWarning:
    'コードは誰にも教えないでください。心当たりがない場合は、このページを閉じてください。',
  linkMayHaveExpired:
    'コードの有効期限が切れている可能性があります。使えない場合は、新しいコードをリクエストしてください。',
  linkUsed: 'このリンクはすでに使用されています。',
  linkReplaced: '以前のメールのリンクです。最新のメールをご利用ください。',
  linkOther: '別のメールのリンクのため、ここでは使用されませんでした。',
  linkDamaged: 'このリンクは壊れています。メールに記載のコードをご利用ください。',
  startHere: 'ここで最初からやり直す',
  browserTooOld:
    'このブラウザは古いため、メールアドレスを確認できません。更新するか、別のブラウザをお使いください。',
  email_invalid: 'name@example.comの形式で入力してください。',
  otp_malformed: '{digits}桁の数字を入力してください。',
  otp_incorrect: 'コードが正しくありません。あと{attempts}回入力できます。',
  superseded: '古いコードです。最新のメールのコードを入力してください。',
  otp_expired: 'コードの有効期限が切れました。再送信してください。',
  attempts_exhausted: '入力回数の上限に達しました。最初からやり直してください。',
  token_invalid: '有効期限が切れました。最初からやり直してください。',
  already_verified: 'このコードはすでに使用されています。最初からやり直してください。',
  proof_invalid:
    'この確認は有効期限が切れているか、すでに使用されています。もう一度メールアドレスを確認してください。',
  resends_exhausted:
    'これ以上再送信できません。最後のコードを入力するか、期限が切れてからやり直してください。',
  email_undeliverable: 'メールをお届けできませんでした。アドレスをご確認ください。',
  sign_in_required: 'ログインしてから、もう一度お試しください。',
  cooldown: 'コードを送信したばかりです。{when}にもう一度お試しください。',
  rate_limited: 'リクエストが多すぎます。{when}にもう一度お試しください。',
  mail_unavailable: '現在ご利用いただけません。しばらくしてからお試しください。',
  network_error: 'サーバーに接続できません。通信環境を確認して、もう一度お試しください。',
  unexpected_response: '問題が発生しました。もう一度お試しください。',
} satisfies AllMessages;
